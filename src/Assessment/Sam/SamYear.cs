using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The stock in one year, <c>lag</c> years before the current one. Ages count from 0.</summary>
internal sealed class SamYear(SamScope scope, int lag)
{
    private readonly SamStructure structure = scope.Structure;
    private Expr[]? naturalMortality, weight, catchWeight, matureWeight, fBeforeSpawning, mToSpawning;

    public IEnumerable<int> Ages => Enumerable.Range(0, structure.Ages);

    /// <summary>SSB = Σ g·w·N at spawning (equation 5).</summary>
    public Expr Ssb => Expr.Sum(Ages.Select(age => MatureWeight(age) * AtSpawning(age)));

    public Expr Biomass => Expr.Sum(Ages.Select(age => Weight(age) * N(age)));

    /// <summary>Fbar, the plain mean over its range of ages.</summary>
    public Expr MeanF => Expr.Sum(structure.MeanFAges.Values().Select(F)) / structure.MeanFAges.Count;

    public Expr CatchInWeight => Expr.Sum(Ages.Where(structure.IsFished).Select(age => CatchWeight(age) * Expr.Exp(LogCatch(age))));

    public Expr LogN(int age) => scope.State(StateLayout.OfNumbers(age), lag);

    public Expr LogFState(int state) => scope.State(structure.Layout.OfF(state), lag);

    public Expr LogF(int age) => LogFState(structure.FStateOfAge[age]);

    public Expr N(int age) => Expr.Exp(LogN(age));

    public Expr F(int age) => structure.IsFished(age) ? Expr.Exp(LogF(age)) : 0;

    public Expr LogCatch(int age) => Baranov.LogCatch(LogN(age), LogF(age), M(age));

    /// <summary>log(N·exp(−F − M)): those left at the end of the year.</summary>
    public Expr LogSurvivors(int age) => LogN(age) - (F(age) + M(age));

    /// <summary>log(N·exp(−τZ)): those left after a share τ of the year.</summary>
    public Expr LogAlive(int age, double timing) => timing == 0 ? LogN(age) : LogN(age) - timing * (F(age) + M(age));

    /// <summary>N·exp(−pf·F − pm·M).</summary>
    public Expr AtSpawning(int age)
    {
        if (!structure.SpawnsLate) return N(age);
        fBeforeSpawning ??= Columns((stock, a, y) => stock.FBeforeSpawning?[a, y] ?? 0);
        mToSpawning ??= Columns((stock, a, y) => (stock.MBeforeSpawning?[a, y] ?? 0) * stock.NaturalMortality[a, y]);
        return Expr.Exp(LogN(age) - fBeforeSpawning[age] * F(age) - mToSpawning[age]);
    }

    private Expr CatchWeight(int age) => (catchWeight ??= Columns((stock, a, y) => stock.WeightInCatch[a, y]))[age];

    private Expr M(int age) => (naturalMortality ??= Columns((stock, a, y) => stock.NaturalMortality[a, y]))[age];

    private Expr Weight(int age) => (weight ??= Columns((stock, a, y) => stock.Weight[a, y]))[age];

    private Expr MatureWeight(int age) => (matureWeight ??= Columns((stock, a, y) => stock.Maturity[a, y] * stock.Weight[a, y]))[age];

    private Expr[] Columns(Func<Stock, int, int, double> read) => scope.ColumnsByAge(read, lag);
}
