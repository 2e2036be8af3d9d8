using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The stock in one year of the traced model, <c>lag</c> years before the current one. Ages count from 0.</summary>
internal sealed class SamYear(SamStructure structure, ModelTrace<SamData> trace, int lag)
{
    private Expr[]? naturalMortality, weight, matureWeight;

    public IEnumerable<int> Ages => Enumerable.Range(0, structure.Ages);

    /// <summary>SSB = Σ g·w·N at the start of the year (equation 5).</summary>
    public Expr Ssb => Expr.Sum(Ages.Select(age => MatureWeight(age) * N(age)));

    public Expr Biomass => Expr.Sum(Ages.Select(age => Weight(age) * N(age)));

    /// <summary>The plain mean over all ages.</summary>
    public Expr MeanF => Expr.Sum(Ages.Select(F)) / structure.Ages;

    public Expr CatchInWeight => Expr.Sum(Ages.Select(age => Weight(age) * Expr.Exp(LogCatch(age))));

    public Expr LogN(int age) => trace.State(age, lag);

    public Expr LogFState(int state) => trace.State(structure.Ages + state, lag);

    public Expr LogF(int age) => LogFState(structure.FStateOfAge[age]);

    public Expr N(int age) => Expr.Exp(LogN(age));

    public Expr F(int age) => Expr.Exp(LogF(age));

    public Expr LogCatch(int age) => Baranov.LogCatch(LogN(age), LogF(age), M(age));

    /// <summary>log(N·exp(−F − M)): those left at the end of the year.</summary>
    public Expr LogSurvivors(int age) => LogN(age) - (F(age) + M(age));

    private Expr M(int age) => (naturalMortality ??= Columns((stock, a, y) => stock.NaturalMortality[a, y]))[age];

    private Expr Weight(int age) => (weight ??= Columns((stock, a, y) => stock.Weight[a, y]))[age];

    private Expr MatureWeight(int age) => (matureWeight ??= Columns((stock, a, y) => stock.Maturity[a, y] * stock.Weight[a, y]))[age];

    private Expr[] Columns(Func<Stock, int, int, double> read)
    {
        int back = lag;
        return [.. Ages.Select(age => trace.Column((data, year) => read(data.Stock, age, Math.Max(0, year - back))))];
    }
}
