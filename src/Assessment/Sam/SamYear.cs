using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The stock in one year, <c>lag</c> years before the current one. Ages and fleets count from 0.</summary>
internal sealed class SamYear(SamScope scope, int lag)
{
    private readonly SamStructure structure = scope.Structure;
    private Expr[]? naturalMortality, weight, maturity, matureWeight, mToSpawning;
    private Expr[]?[]? catchWeight, landed, fBeforeSpawning;

    public IEnumerable<int> Ages => Enumerable.Range(0, structure.Ages);

    public IEnumerable<int> Fleets => Enumerable.Range(0, structure.Fleets.Length);

    /// <summary>Each fleet with each age that it fishes.</summary>
    public IEnumerable<(int Fleet, int Age)> Fished =>
        from fleet in Fleets from age in Ages where structure.Fleets[fleet].IsFished(age) select (fleet, age);

    /// <summary>SSB = Σ g·w·N at spawning (equation 5).</summary>
    public Expr Ssb => Expr.Sum(Ages.Select(age => MatureWeight(age) * AtSpawning(age)));

    public Expr Biomass => Expr.Sum(Ages.Select(age => Weight(age) * N(age)));

    /// <summary>Fbar, the plain mean over its range of ages.</summary>
    public Expr MeanF => Expr.Sum(Fleets.Select(MeanFOf));

    public Expr CatchInWeight => Expr.Sum(Fleets.Select(CatchInWeightOf));

    public Expr Landings => Expr.Sum(Fished.Select(cell => Landed(cell.Fleet, cell.Age)));

    public Expr MeanFOf(int fleet) => Expr.Sum(structure.MeanFAges.Values().Select(age => F(fleet, age))) / structure.MeanFAges.Count;

    public Expr CatchInWeightOf(int fleet) => Expr.Sum(Ages.Select(age => Caught(fleet, age)));

    public Expr LogN(int age) => scope.State(StateLayout.OfNumbers(age), lag);

    /// <param name="state">Among the fleet's own.</param>
    public Expr LogFState(int fleet, int state) => scope.State(structure.Layout.OfF(structure.Fleets[fleet].FirstState + state), lag);

    public Expr N(int age) => Expr.Exp(LogN(age));

    public Expr F(int fleet, int age) => structure.Fleets[fleet].IsFished(age) ? Expr.Exp(LogF(fleet, age)) : 0;

    /// <summary>Z = M + Σ F over the fleets.</summary>
    public Expr Z(int age)
    {
        Expr f = 0;
        for (int fleet = 0; fleet < structure.Fleets.Length; fleet++) f += F(fleet, age);
        return f + M(age);
    }

    public Expr LogCatch(int fleet, int age) => Baranov.LogCatchAtZ(LogN(age), LogF(fleet, age), Z(age));

    /// <summary>A fleet's catch in weight at an age.</summary>
    public Expr Caught(int fleet, int age) =>
        structure.Fleets[fleet].IsFished(age) ? CatchWeight(fleet, age) * Expr.Exp(LogCatch(fleet, age)) : 0;

    /// <summary>The part of that which is landed.</summary>
    public Expr Landed(int fleet, int age) => structure.Fleets[fleet].HasLandedWeight
        ? OfFleet(ref landed, fleet, (stock, a, y) => stock.LandedPerFishOf(fleet, a, y))[age] * Expr.Exp(LogCatch(fleet, age))
        : OfFleet(ref landed, fleet, (stock, a, y) => stock.Fleets[fleet].LandedShare?[a, y] ?? 1)[age] * Caught(fleet, age);

    /// <summary>log(N·exp(−Z)): those left at the end of the year.</summary>
    public Expr LogSurvivors(int age) => LogN(age) - Z(age);

    /// <summary>log(N·exp(−τZ)): those left after a share τ of the year.</summary>
    public Expr LogAlive(int age, double timing) => timing == 0 ? LogN(age) : LogN(age) - timing * Z(age);

    /// <summary>N·exp(−Σ pf·F − pm·M).</summary>
    public Expr AtSpawning(int age)
    {
        if (!structure.SpawnsLate) return N(age);
        mToSpawning ??= Columns((stock, a, y) => stock.MBeforeSpawning?[a, y] ?? 0);
        Expr fishing = Expr.Sum(Fleets.Select(fleet =>
            OfFleet(ref fBeforeSpawning, fleet, (stock, a, y) => stock.FBeforeSpawningOf(fleet)?[a, y] ?? 0)[age] * F(fleet, age)));
        return Expr.Exp(LogN(age) - fishing - mToSpawning[age] * M(age));
    }

    public Expr Weight(int age) => (weight ??= Biology(BiologyTable.Weight))[age];

    public Expr Maturity(int age) => (maturity ??= Biology(BiologyTable.Maturity))[age];

    public Expr CatchWeight(int fleet, int age) => structure.Fleets[fleet].WeighsAsStock
        ? Weight(age)
        : ((catchWeight ??= new Expr[structure.Fleets.Length][])[fleet] ??=
            scope.Biology(BiologyTable.CatchWeight, lag) ?? Columns((stock, a, y) => stock.WeightInCatchOf(fleet)[a, y]))[age];

    private Expr LogF(int fleet, int age) => scope.State(structure.FStateAt(fleet, age), lag);

    private Expr M(int age) => (naturalMortality ??= Biology(BiologyTable.NaturalMortality))[age];

    private Expr MatureWeight(int age) => structure.InStates is []
        ? (matureWeight ??= Columns((stock, a, y) => stock.Maturity[a, y] * stock.Weight[a, y]))[age]
        : Maturity(age) * Weight(age);

    private Expr[] Biology(BiologyTable table) => scope.Biology(table, lag) ?? Columns((stock, a, y) => stock.TableOf(table)[a, y]);

    private Expr[] OfFleet(ref Expr[]?[]? known, int fleet, Func<Stock, int, int, double> read) =>
        (known ??= new Expr[structure.Fleets.Length][])[fleet] ??= Columns(read);

    private Expr[] Columns(Func<Stock, int, int, double> read) => scope.ColumnsByAge(read, lag);
}
