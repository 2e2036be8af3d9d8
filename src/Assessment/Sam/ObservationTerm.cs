using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The logarithms of one source's observations in a year are multivariate normal about their predictions.</summary>
/// <remarks>
/// A missing observation drops out, unless the errors are not normal or their variance depends on the states. Its error is then a further
/// state, as in the ICES SAM. In the years when its series has no use for that state, it is standard normal and integrates to 1.
/// </remarks>
internal abstract class ObservationTerm(SamScope scope, SourceStructure source)
{
    protected SamScope Scope => scope;

    protected SourceStructure Source => source;

    private SourceErrors Errors => field ??= new(scope, source);

    private bool IsSequential => source is { Form.IsUnstructured: false, HasKnownCorrelations: false, SumOf: [] };

    /// <summary>A new value wherever the data have one, by series and year. The errors are those of <see cref="Density"/>.</summary>
    public static double[][] Draw(ObservationTerm[] byYear, RandomStream random)
    {
        SourceStructure source = byYear[0].Source;
        int[] listed = source.Listed();

        // Errors that are not normal are drawn for a whole year, since those of some ages alone have another distribution.
        double[][] values = BySeries(byYear, (term, i) =>
            (source.Form.IsNormal ? term.Has(i) : listed.Contains(i) && listed.Any(term.Has))
                ? random.NextHeavyTailed(source.Form.HeavyShare)
                : double.NaN);
        foreach ((int year, ObservationTerm term) in byYear.Index())
        {
            Observed[] drawn = [.. listed.Where(i => !double.IsNaN(values[i][year])).Select(i => term.Expected(i, on: 1))];
            if (drawn is []) continue;
            foreach ((Observed one, double error) in drawn.Zip(term.ErrorsOf(drawn, [.. drawn.Select(one => values[one.Row][year])])))
            {
                values[one.Row][year] = term.Has(one.Row) ? Math.Exp(one.Mean.Value + error) : double.NaN;
            }
        }

        return values;
    }

    /// <summary>Log observed less log predicted, by series and year. NaN where there is no observation.</summary>
    public static double[][] Residuals(ObservationTerm[] byYear) =>
        BySeries(byYear, (term, i) => term.Has(i) ? (term.LogObserved(i) - term.Mean(i)).Value : double.NaN);

    /// <summary>The median of each series in each year.</summary>
    public static double[][] Predictions(ObservationTerm[] byYear) =>
        BySeries(byYear, (term, i) => term.IsPredicted(i) ? Expr.Exp(term.Mean(i)).Value : 0);

    public Expr Density() => Expr.Sum(DensityBySeries());

    /// <summary>For each listed series, its density given those before it.</summary>
    public Expr[] DensityBySeries()
    {
        int missingErrors = source.FirstMissingError;
        Observed[] all = [.. source.Listed().Select(Observe)];
        Innovation[] innovations = source.Form.IsLogisticNormal ? OfComposition(all) : InnovationsOf(all);
        return [.. all.Zip(innovations, (one, fresh) => Densities.HeavyTailed(one.On, fresh, source.Form.HeavyShare) + one.OfIdleState)];

        Observed Observe(int i)
        {
            Expr on = IsObserved(i);
            if (!source.Series[i].HasGaps)
            {
                Observed plain = Expected(i, on);
                return plain with { Error = LogObserved(i) - plain.Mean };
            }

            Expr missing = scope.Switch((data, year) => IsGap(data, i, year));
            Expr state = scope.State(scope.Structure.Layout.OfMissingError(missingErrors++));
            Observed one = Expected(i, on + missing);
            return one with
            {
                Error = on * (LogObserved(i) - one.Mean) + missing * state,
                OfIdleState = Densities.Normal(1 - missing, state, logSd: 0),
            };
        }
    }

    /// <summary>The logarithm of a series' prediction.</summary>
    protected abstract Expr Mean(int i);

    /// <summary>NaN where there is none.</summary>
    protected abstract double Observation(Stock stock, int i, int year);

    /// <summary>Whether an observation is missing within its fleet's years.</summary>
    protected abstract bool IsGap(SamData data, int i, int year);

    protected virtual bool IsPredicted(int i) => true;

    protected virtual Expr LogSd(int i, Expr mean, Expr on) => Errors.LogSd(i, mean, on, Cv(i));

    /// <summary>A known sampling CV, which adds log(1 + CV²) to the variance.</summary>
    protected virtual Expr Cv(int i) => 0;

    /// <summary>Of a series and one that is not later.</summary>
    protected virtual Expr Covariance(Observed one, Observed other) =>
        Expr.Exp(one.LogSd) * Expr.Exp(other.LogSd) * Errors.Correlation(one.Row, other.Row);

    private static double[][] BySeries(ObservationTerm[] byYear, Func<ObservationTerm, int, double> valueOf) =>
        [.. byYear[0].Source.Series.Select((_, i) => Array.ConvertAll(byYear, term => valueOf(term, i)))];

    private bool Has(int i) => source.Series[i].IsListed && IsObserved(i).Is(1);

    private Expr IsObserved(int i) => scope.Switch((data, year) => !double.IsNaN(Observation(data.Stock, i, year)));

    private Expr LogObserved(int i) =>
        scope.Column((data, year) => Observation(data.Stock, i, year) is var value && double.IsNaN(value) ? 0 : Math.Log(value));

    private Observed Expected(int i, Expr on)
    {
        Expr mean = Mean(i);
        bool isReference = source.Form.IsLogisticNormal && i == source.Listed()[^1];
        return new Observed(i, on, mean, isReference ? scope.Theta.Link(source.TotalSd) : LogSd(i, mean, on));
    }

    /// <summary>A series that is switched off is made independent of the rest.</summary>
    private Innovation[] InnovationsOf(Observed[] all) => IsSequential ? Sequential(all) : Innovations.Of(
        [.. all.Select(one => one.On * one.Error)],
        (i, j) => i == j ? all[i].On * Covariance(all[i], all[i]) + (1 - all[i].On) : all[i].On * all[j].On * Covariance(all[i], all[j]));

    /// <summary>
    /// A correlated error, over its SD, is normal with mean c·z and variance 1 − c². Here z is the last such ratio that was observed,
    /// and c the correlation over the gaps since then.
    /// </summary>
    private Innovation[] Sequential(Observed[] all)
    {
        var innovations = new Innovation[all.Length];
        Expr z = 0, c = 0;
        foreach ((int n, Observed one) in all.Index())
        {
            c = n == 0 ? 0 : c * Errors.Correlation(one.Row, all[n - 1].Row);
            innovations[n] = new(one.Error - Expr.Exp(one.LogSd) * c * z, one.LogSd + 0.5 * Expr.Log(1 - Expr.Square(c)));
            z = one.On * one.Error * Expr.Exp(-one.LogSd) + (c.Is(0) ? 0 : (1 - one.On) * z);
            c = one.On + (1 - one.On) * c;
        }

        return innovations;
    }

    /// <summary>The additive logistic normal: the errors less that of the last age, and then the error of the total.</summary>
    private Innovation[] OfComposition(Observed[] all)
    {
        Expr total = Expr.Log(Expr.Sum(all.Select(one => Expr.Exp(one.Mean + one.On * one.Error))))
            - Expr.Log(Expr.Sum(all.Select(one => Expr.Exp(one.Mean))));
        return [.. InnovationsOf([.. all[..^1].Select(one => one with { Error = one.Error - all[^1].Error })]), new(total, all[^1].LogSd)];
    }

    /// <summary>The errors whose innovations are z times their SDs.</summary>
    private double[] ErrorsOf(Observed[] drawn, double[] z)
    {
        if (IsSequential && source.Form.IsNormal && !Array.Exists(source.Series, series => series.IsCorrelated))
        {
            return [.. drawn.Zip(z, (one, unit) => Expr.Exp(one.LogSd).Value * unit)];
        }

        double[] errors = Innovations.Errors(source.Form.IsLogisticNormal ? z[..^1] : z, (i, j) => Covariance(drawn[i], drawn[j]));
        if (!source.Form.IsLogisticNormal) return errors;
        double[] relative = [.. errors, 0], predicted = [.. drawn.Select(one => Math.Exp(one.Mean.Value))];
        double last = Expr.Exp(drawn[^1].LogSd).Value * z[^1]
            + Math.Log(predicted.Sum() / predicted.Zip(relative, (median, error) => median * Math.Exp(error)).Sum());
        return [.. relative.Select(error => error + last)];
    }

    /// <summary>One series in this year.</summary>
    /// <param name="On">1 if it has an observation, or a state in place of one.</param>
    protected readonly record struct Observed(int Row, Expr On, Expr Mean, Expr LogSd, Expr Error = default, Expr OfIdleState = default);
}
