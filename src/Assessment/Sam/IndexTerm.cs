using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// A survey's log index is normal about log(q·X^b) (equation 9), with variance ν², plus log(1 + CV²) where CVs are given.
/// </summary>
internal sealed class IndexTerm(SamScope scope, SourceStructure survey) : ObservationTerm(scope, survey)
{
    private SamYear Year => Scope.ThisYear;

    protected override Expr Mean(int i) => Scope.Theta.Link(ParameterKind.Q, K(i)) + Scope.Theta.Power(K(i)) * LogAbundance(K(i));

    protected override double Observation(Stock stock, int i, int year) => stock.Indices[K(i)].Values[year];

    protected override bool IsGap(SamData data, int i, int year) => data.Gaps.InIndex(K(i), year);

    protected override Expr Cv(int i) =>
        Scope.Structure.Indices[K(i)].HasCv ? WhereObserved(K(i), (data, y) => data.Stock.Indices[K(i)].Cv![y], otherwise: 0) : 0;

    /// <summary>A total of the weights B of the catch at age, each with SD τ, has SD √Σ(τ·B)² / ΣB.</summary>
    protected override Expr LogSd(int i, Expr mean, Expr on)
    {
        if (Source.Series[i].Group >= 0) return base.LogSd(i, mean, on);
        Expr squares = Expr.Sum(Year.Fished.Select(cell => Expr.Square(
            Expr.Exp(new SourceErrors(Scope, Scope.Structure.Catches[cell.Fleet]).BaseLogSd(cell.Age)) * PartOfTotal(K(i), cell))));
        return 0.5 * Expr.Log(squares + Unobserved(K(i))) - LogAbundance(K(i));
    }

    /// <summary>The position among the stock's indices.</summary>
    private int K(int i) => Source.Number + i;

    /// <summary>log X, where X = Σ χ·N·exp(−τZ) over the index's ages (equations 10 to 13, which have τ = 0).</summary>
    private Expr LogAbundance(int k)
    {
        IndexStructure index = Scope.Structure.Indices[k];
        int[] ages = [.. index.Ages.Values().Select(age => age - Scope.Structure.RecruitmentAge)];
        return index.Measures switch
        {
            IndexMeasure.Numbers when ages.Length == 1 => Year.LogAlive(ages[0], index.Timing),
            IndexMeasure.Numbers => Expr.Log(Expr.Sum(ages.Select(Alive))),
            IndexMeasure.Ssb when !index.HasWeight && ages.Length == Scope.Structure.Ages => Expr.Log(Year.Ssb),
            IndexMeasure.Ssb => Expr.Log(Expr.Sum(ages.Select(age => Chi(k, age) * Year.AtSpawning(age)))),
            IndexMeasure.Biomass => Expr.Log(Expr.Sum(ages.Select(age => Chi(k, age) * Alive(age)))),

            // Selectivity is the fleet's F, or F × its catch share, over the largest at any age (equations 14 and 15).
            IndexMeasure.Vulnerable =>
                Expr.Log(Expr.Sum(ages.Select(age => Chi(k, age) * Year.F(index.Fleet, age) * Alive(age)))) - LogLargestFleetF(k),
            IndexMeasure.MeanF => Expr.Log(Year.MeanF),
            IndexMeasure.Fishable =>
                Expr.Log(Expr.Sum(Year.Fished.Select(Fishable)) + Unobserved(k))
                - Expr.Log(Expr.Sum(Year.Fished.Select(cell => Year.F(cell.Fleet, cell.Age)))),
            _ => Expr.Log(Expr.Sum(Year.Fished.Select(cell => PartOfTotal(k, cell))) + Unobserved(k)),
        };

        Expr Alive(int age) => Expr.Exp(Year.LogAlive(age, index.Timing));

        Expr Fishable((int Fleet, int Age) cell) =>
            Year.F(cell.Fleet, cell.Age) * Expr.Exp(Year.LogAlive(cell.Age, timing: 0.5)) * Year.CatchWeight(cell.Fleet, cell.Age);
    }

    private Expr PartOfTotal(int k, (int Fleet, int Age) cell) => Scope.Structure.Indices[k].Measures == IndexMeasure.TotalLandings
        ? Year.Landed(cell.Fleet, cell.Age)
        : Year.Caught(cell.Fleet, cell.Age);

    /// <summary>Keeps a logarithm finite in a year that has no observation, and may have no landings or weights.</summary>
    private Expr Unobserved(int k) => WhereObserved(k, (_, _) => 0, otherwise: 1);

    /// <summary>What one fish adds to an index. It is one column, unless some biology is among the states.</summary>
    private Expr Chi(int k, int age)
    {
        if (Scope.Structure.InStates is [])
        {
            return WhereObserved(k, (data, y) => data.Stock.IndexMultiplier(data.Stock.Indices[k], age, y), otherwise: 1);
        }

        IndexStructure index = Scope.Structure.Indices[k];
        return (index.HasWeight ? WhereObserved(k, (data, y) => data.Stock.Indices[k].Weight![age, y], otherwise: 1) : Year.Weight(age))
            * (index.Measures == IndexMeasure.Ssb
                ? Year.Maturity(age)
                : WhereObserved(k, (data, y) => data.Stock.CatchShare(data.Stock.Indices[k], age, y), otherwise: 1));
    }

    /// <summary>log max(F × share). Which state holds the maximum is data, kept true by the <see cref="Kinks"/>.</summary>
    private Expr LogLargestFleetF(int k)
    {
        int fleet = Scope.Structure.Indices[k].Fleet;
        return WhereObserved(k, (data, y) => data.Kinks.LogShare(k, y), otherwise: 0)
            + Expr.Sum(Enumerable.Range(0, Scope.Structure.Fleets[fleet].States).Select(state =>
                WhereObserved(k, (data, y) => data.Kinks.Weight(k, y, state), otherwise: 0) * Year.LogFState(fleet, state)));
    }

    private Expr WhereObserved(int k, Func<SamData, int, double> read, double otherwise) =>
        Scope.Column((data, y) => data.Stock.Indices[k].IsObserved(y) || data.Gaps.InIndex(k, y) ? read(data, y) : otherwise);
}
