using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A log index is normal about log(q·X^b) (equation 9), with variance ν², plus log(1 + CV²) where CVs are given.</summary>
internal sealed class IndexTerm(SamScope scope)
    : ObservationTerm(scope, ErrorKinds.Index, scope.Structure.IndexErrors, scope.Structure.CatchErrors.Count(errors => errors.HasGaps))
{
    protected override Expr Mean(int i) => Scope.Theta.Link(ParameterKind.Q, i) + Scope.Theta.Power(i) * LogAbundance(i);

    protected override double Observation(Stock stock, int i, int year) => stock.Indices[i].Values[year];

    protected override bool IsGap(SamData data, int i, int year) => data.Gaps.InIndex(i, year);

    protected override Expr Cv(int i) =>
        Scope.Structure.Indices[i].HasCv ? WhereObserved(i, (data, y) => data.Stock.Indices[i].Cv![y], otherwise: 0) : 0;

    /// <summary>log X, where X = Σ χ·N·exp(−τZ) over the index's ages (equations 10 to 13, which have τ = 0).</summary>
    private Expr LogAbundance(int k)
    {
        IndexStructure index = Scope.Structure.Indices[k];
        int[] ages = [.. index.Ages.Values().Select(age => age - Scope.Structure.RecruitmentAge)];
        return index.Measures switch
        {
            IndexMeasure.Numbers when ages.Length == 1 => Scope.ThisYear.LogAlive(ages[0], index.Timing),
            IndexMeasure.Numbers => Expr.Log(Expr.Sum(ages.Select(Alive))),
            IndexMeasure.Ssb when !index.HasWeight && ages.Length == Scope.Structure.Ages => Expr.Log(Scope.ThisYear.Ssb),
            IndexMeasure.Ssb => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * Scope.ThisYear.AtSpawning(age)))),
            IndexMeasure.Biomass => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * Alive(age)))),

            // Selectivity is the fleet's F, which is F × its catch share, over the largest such product (equations 14 and 15).
            _ => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * Scope.ThisYear.F(age) * Alive(age)))) - LogLargestFleetF(k),
        };

        Expr Alive(int age) => Expr.Exp(Scope.ThisYear.LogAlive(age, index.Timing));

        Expr Chi(int age) => WhereObserved(k, (data, y) => data.Stock.IndexMultiplier(data.Stock.Indices[k], age, y), otherwise: 1);
    }

    /// <summary>log max(F × share). Which state holds the maximum is data, kept true by <see cref="SelectivityPeaks"/>.</summary>
    private Expr LogLargestFleetF(int k) =>
        WhereObserved(k, (data, y) => data.Peaks.LogShare(k, y), otherwise: 0)
        + Expr.Sum(Enumerable.Range(0, Scope.Structure.FStates).Select(state =>
            WhereObserved(k, (data, y) => data.Peaks.Weight(k, y, state), otherwise: 0) * Scope.ThisYear.LogFState(state)));

    private Expr WhereObserved(int k, Func<SamData, int, double> read, double otherwise) =>
        Scope.Column((data, y) => data.Stock.Indices[k].IsObserved(y) || data.Gaps.InIndex(k, y) ? read(data, y) : otherwise);
}
