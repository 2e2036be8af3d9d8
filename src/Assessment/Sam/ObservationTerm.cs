using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The logarithms of some series of observations, such as the catch at each age, are normal about their predictions.</summary>
/// <remarks>
/// A missing observation drops out, unless its variance is linked to its prediction. Its error is then a further state, as in the ICES
/// SAM. In the years when its series has no use for that state, it is standard normal and integrates to 1.
/// </remarks>
/// <param name="firstMissingError">How many such states belong to earlier terms.</param>
internal abstract class ObservationTerm(SamScope scope, ErrorKinds kinds, ErrorStructure[] series, int firstMissingError)
{
    protected SamScope Scope => scope;

    /// <summary>
    /// A correlated error, over its SD, is normal with mean c·z and variance 1 − c². Here z is the last such ratio that was observed,
    /// and c the correlation over the gaps since then.
    /// </summary>
    public Expr Density()
    {
        Expr density = 0, z = 0, c = 0;
        int missingErrors = firstMissingError;
        foreach ((int i, ErrorStructure errors) in series.Index())
        {
            c = errors.IsCorrelated ? c * CorrelationWithLast(i) : 0;
            if (!IsPredicted(i)) continue;
            Expr on = IsObserved(i), logValue = LogObserved(i), mean = Mean(i), cv = Cv(i), residual = logValue - mean;
            if (errors.HasGaps)
            {
                Expr missing = scope.Switch((data, year) => IsGap(data, i, year));
                Expr state = scope.State(scope.Structure.Layout.OfMissingError(missingErrors++));
                density += Densities.Normal(1 - missing, state, logSd: 0);
                residual = on * residual + missing * state;
                on += missing;
            }

            Expr logSd = LogSd(i, mean, cv, on);
            density += errors.IsCorrelated
                ? Densities.Normal(on, residual - Expr.Exp(logSd) * c * z, logSd + 0.5 * Expr.Log(1 - Expr.Square(c)))
                : Densities.Normal(on, residual, logSd);
            z = on * residual * Expr.Exp(-logSd) + (errors.IsCorrelated ? (1 - on) * z : 0);
            c = on + (1 - on) * c;
        }

        return density;
    }

    /// <summary>A new value wherever the data have one, by series and year. The errors are those of <see cref="Density"/>.</summary>
    public static double[][] Draw(ObservationTerm[] byYear, RandomStream random)
    {
        double[] z = new double[byYear.Length], c = new double[byYear.Length];
        return [.. byYear[0].Series.Select((errors, i) => byYear.Select((term, year) =>
        {
            double carried = c[year] *= errors.IsCorrelated ? term.CorrelationWithLast(i).Value : 0;
            if (!term.Has(i)) return double.NaN;
            z[year] = carried * z[year] + Math.Sqrt(1 - carried * carried) * random.NextNormal();
            c[year] = 1;
            Expr mean = term.Mean(i);
            return Expr.Exp(mean + Expr.Exp(term.LogSd(i, mean, term.Cv(i), on: 1)) * z[year]).Value;
        }).ToArray())];
    }

    /// <summary>Log observed less log predicted, by series and year. NaN where there is no observation.</summary>
    public static double[][] Residuals(ObservationTerm[] byYear) =>
    [
        .. byYear[0].Series
            .Select((_, i) => Array.ConvertAll(byYear, term => term.Has(i) ? (term.LogObserved(i) - term.Mean(i)).Value : double.NaN)),
    ];

    /// <summary>The median of each series in each year.</summary>
    public static double[][] Predictions(ObservationTerm[] byYear) =>
        [.. byYear[0].Series.Select((_, i) => Array.ConvertAll(byYear, term => term.IsPredicted(i) ? Expr.Exp(term.Mean(i)).Value : 0))];

    /// <summary>The logarithm of a series' prediction.</summary>
    protected abstract Expr Mean(int i);

    /// <summary>NaN where there is none.</summary>
    protected abstract double Observation(Stock stock, int i, int year);

    /// <summary>Whether an observation is missing within its fleet's years.</summary>
    protected abstract bool IsGap(SamData data, int i, int year);

    protected virtual bool IsPredicted(int i) => true;

    /// <summary>A known sampling CV, which adds log(1 + CV²) to the variance.</summary>
    protected virtual Expr Cv(int i) => 0;

    private ErrorStructure[] Series => series;

    private bool Has(int i) => IsPredicted(i) && IsObserved(i).Is(1);

    private Expr IsObserved(int i) => scope.Switch((data, year) => !double.IsNaN(Observation(data.Stock, i, year)));

    private Expr LogObserved(int i) =>
        scope.Column((data, year) => Observation(data.Stock, i, year) is var value && double.IsNaN(value) ? 0 : Math.Log(value));

    /// <summary>Ages a distance d apart correlate by 0.5^d.</summary>
    private Expr CorrelationWithLast(int i) => Expr.Exp(Math.Log(0.5) * Expr.Exp(scope.Theta.Link(kinds.Gap, i)));

    /// <summary>With the variance link, the variance is log(1 + a·prediction^(b − 1)).</summary>
    private Expr LogSd(int i, Expr mean, Expr cv, Expr on)
    {
        int group = series[i].Group;
        if (series[i].IsLinked)
        {
            Expr power = Expr.Exp(scope.Theta.Link(kinds.LinkPower, group));
            return 0.5 * Expr.Log(Expr.Log(1 + Expr.Exp(on * scope.Theta.Link(kinds.LinkScale, group) + (power - 1) * (on * mean))));
        }

        Expr logSd = scope.Theta.Link(kinds.Sd, group);
        return cv.Is(0) ? logSd : 0.5 * Expr.Log(Expr.Exp(2 * logSd) + Expr.Log(1 + Expr.Square(cv)));
    }
}
