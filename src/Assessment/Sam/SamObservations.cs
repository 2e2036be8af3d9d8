using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The density of a year's catches and indices. Equation numbers are those of <see cref="SamModel"/>.</summary>
/// <remarks>
/// A missing observation drops out, unless its variance is linked to its prediction. Its error is then a further state, as in the ICES
/// SAM. In the years when its series has no use for that state, it is standard normal and integrates to 1.
/// </remarks>
internal sealed class SamObservations(SamStructure structure, ModelTrace<SamData> trace, SamParameters theta, SamYear year)
{
    private int nextState = structure.Ages + structure.FStates;

    /// <summary>The variance link, log(1 + a·exp(μ)^(b − 1)), from log a, b and the predicted log observation μ.</summary>
    public static Expr LinkedVariance(Expr logScale, Expr power, Expr predicted) =>
        Expr.Log(1 + Expr.Exp(logScale + (power - 1) * predicted));

    /// <summary>Ages a distance d apart correlate by 0.5^d.</summary>
    public static Expr CorrelationOver(Expr gap) => Expr.Exp(Math.Log(0.5) * gap);

    /// <summary>Log catch at age is normal about Baranov's less the log of any scale, with SD τ (equations 7 and 8).</summary>
    public Expr CatchDensity()
    {
        Expr[] logScales =
        [
            .. structure.ScaledAges.Select((_, block) => theta.Link(ParameterKind.CatchScale, block)
                * trace.Column((data, y) => data.Settings.ScaledCatches[block].Years.Contains(data.Stock.Years.First + y) ? 1 : 0)),
        ];
        return Density(ErrorKinds.Catch, structure.CatchErrors, age => !structure.IsFished(age) ? null : new(
            Observation((stock, y) => stock.Catch[age, y]),
            year.LogCatch(age)
                - Expr.Sum(logScales.Where((_, block) => structure.ScaledAges[block].Contains(structure.RecruitmentAge + age))),
            (data, y) => data.Gaps.InCatch(age, y),
            Cv: 0));
    }

    /// <summary>A log index is normal about log(q·X^b) (equation 9), with variance ν², plus log(1 + CV²) where CVs are given.</summary>
    public Expr IndexDensity() => Density(ErrorKinds.Index, structure.IndexErrors, k => new(
        Observation((stock, y) => stock.Indices[k].Values[y]),
        theta.Link(ParameterKind.Q, k) + theta.Power(k) * LogAbundance(k),
        (data, y) => data.Gaps.InIndex(k, y),
        structure.Indices[k].HasCv ? WhereObserved(k, (data, y) => data.Stock.Indices[k].Cv![y], otherwise: 0) : 0));

    /// <summary>
    /// A correlated error, over its SD, is normal with mean c·z and variance 1 − c². Here z is the last such ratio that was observed,
    /// and c the correlation over the gaps since then.
    /// </summary>
    private Expr Density(ErrorKinds kinds, ErrorStructure[] series, Func<int, Term?> termOf)
    {
        Expr density = 0, z = 0, c = 0;
        foreach ((int i, ErrorStructure errors) in series.Index())
        {
            c = errors.IsCorrelated ? c * CorrelationOver(Expr.Exp(theta.Link(kinds.Gap, i))) : 0;
            if (termOf(i) is not { } term) continue;
            (Expr on, Expr residual) = (term.Observation.IsOn, term.Observation.LogValue - term.Predicted);
            if (errors.HasGaps)
            {
                (Expr missing, Expr state) = (trace.Column((data, y) => term.IsGap(data, y) ? 1 : 0), trace.State(nextState++));
                density += Densities.Normal(1 - missing, state, logSd: 0);
                (on, residual) = (on + missing, on * residual + missing * state);
            }

            Expr logSd = LogSd(kinds, errors, term, on);
            density += errors.IsCorrelated
                ? Densities.Normal(on, residual - Expr.Exp(logSd) * c * z, logSd + 0.5 * Expr.Log(1 - Expr.Square(c)))
                : Densities.Normal(on, residual, logSd);
            (z, c) = (on * residual * Expr.Exp(-logSd) + (errors.IsCorrelated ? (1 - on) * z : 0), on + (1 - on) * c);
        }

        return density;
    }

    private Expr LogSd(ErrorKinds kinds, ErrorStructure errors, Term term, Expr on)
    {
        if (errors.IsLinked)
        {
            Expr power = Expr.Exp(theta.Link(kinds.LinkPower, errors.Group));
            return 0.5 * Expr.Log(LinkedVariance(on * theta.Link(kinds.LinkScale, errors.Group), power, on * term.Predicted));
        }

        Expr logSd = theta.Link(kinds.Sd, errors.Group);
        return term.Cv.Is(0) ? logSd : 0.5 * Expr.Log(Expr.Exp(2 * logSd) + Expr.Log(1 + Expr.Square(term.Cv)));
    }

    /// <summary>log X, where X = Σ χ·N·exp(−τZ) over the index's ages (equations 10 to 13, which have τ = 0).</summary>
    private Expr LogAbundance(int k)
    {
        IndexStructure index = structure.Indices[k];
        int[] ages = [.. index.Ages.Values().Select(age => age - structure.RecruitmentAge)];
        return index.Measures switch
        {
            IndexMeasure.Numbers when ages.Length == 1 => year.LogAlive(ages[0], index.Timing),
            IndexMeasure.Numbers => Expr.Log(Expr.Sum(ages.Select(Alive))),
            IndexMeasure.Ssb when !index.HasWeight && ages.Length == structure.Ages => Expr.Log(year.Ssb),
            IndexMeasure.Ssb => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * year.AtSpawning(age)))),
            IndexMeasure.Biomass => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * Alive(age)))),

            // Selectivity is the fleet's F, which is F × its catch share, over the largest such product (equations 14 and 15).
            _ => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * year.F(age) * Alive(age)))) - LogLargestFleetF(k),
        };

        Expr Alive(int age) => Expr.Exp(year.LogAlive(age, index.Timing));

        Expr Chi(int age) => WhereObserved(k, (data, y) => data.Stock.IndexMultiplier(data.Stock.Indices[k], age, y), otherwise: 1);
    }

    /// <summary>log max(F × share). Which state holds the maximum is data, kept true by <see cref="SelectivityPeaks"/>.</summary>
    private Expr LogLargestFleetF(int k) =>
        WhereObserved(k, (data, y) => data.Peaks.LogShare(k, y), otherwise: 0)
        + Expr.Sum(Enumerable.Range(0, structure.FStates).Select(state =>
            WhereObserved(k, (data, y) => data.Peaks.Weight(k, y, state), otherwise: 0) * year.LogFState(state)));

    /// <summary>A switch that is 1 where there is an observation, and its logarithm.</summary>
    private (Expr IsOn, Expr LogValue) Observation(Func<Stock, int, double> read) => (
        trace.Column((data, y) => double.IsNaN(read(data.Stock, y)) ? 0 : 1),
        trace.Column((data, y) => double.IsNaN(read(data.Stock, y)) ? 0 : Math.Log(read(data.Stock, y))));

    private Expr WhereObserved(int k, Func<SamData, int, double> read, double otherwise) =>
        trace.Column((data, y) => data.Stock.Indices[k].IsObserved(y) || data.Gaps.InIndex(k, y) ? read(data, y) : otherwise);

    private sealed record Term((Expr IsOn, Expr LogValue) Observation, Expr Predicted, Func<SamData, int, bool> IsGap, Expr Cv);
}
