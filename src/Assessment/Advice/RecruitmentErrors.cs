using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Advice;

/// <summary>Lays a study's choices for future recruitment over the errors that the assessment found.</summary>
internal sealed class RecruitmentErrors
{
    private readonly FutureSettings future;
    private readonly double[] resampled = [], ofAllYears = [], shifts = [];
    private readonly double unexplained = 1, lastShift;

    /// <remarks>
    /// An estimated environmental effect is the slope of the residuals on the series. It acts about the series' past mean, and what it
    /// explains is taken out of the residuals and of their SD. A given effect acts on the series as it stands, and takes nothing out.
    /// </remarks>
    /// <param name="curveYears">Those that the curve was fitted to, if not all. Only they need have residuals that centre on it.</param>
    /// <param name="fit">The curve's, if it was fitted after the assessment.</param>
    public RecruitmentErrors(
        RecruitmentHistory history, RecruitmentCurve curve, FutureSettings future, Stock stock, Interval? curveYears, CurveFit? fit = null)
    {
        this.future = future;
        double[] residuals = history.Residuals(curve, fit);
        int first = history.Years.First - stock.Years.First;
        if (future.Environment is { Values: var series } environment)
        {
            (double[] e, double[] d) = (series[first..(first + residuals.Length)], residuals);
            int[] seen = [.. Enumerable.Range(0, d.Length).Where(t => double.IsFinite(e[t]))];
            (double[] x, double[] y) = ([.. seen.Select(t => e[t])], [.. seen.Select(t => d[t])]);
            Effect = environment.Effect ?? x.Covariance(y) / x.Variance();
            double centre = environment.Effect is null ? x.Mean() : 0;
            double[] all = [.. series.Select(value => double.IsNaN(value) ? 0 : Effect * (value - centre))];
            shifts = all[(history.Years.Last + 1 - stock.Years.First)..];
            if (environment.Effect is null)
            {
                residuals = [.. d.Select((residual, t) => residual - all[first + t])];
                unexplained = seen.Select(t => residuals[t]).StandardDeviation() / y.StandardDeviation();
                lastShift = all[stock.Years.Count - 1];
            }
        }

        if (future.ResampledYears is not { } years) return;
        Interval fitted = curveYears ?? history.Years;
        resampled = history.Within(years, residuals);
        if (future.BlockYears > 0) return;
        ofAllYears = history.Within(new(Math.Min(fitted.First, years.First), Math.Max(fitted.Last, years.Last)), residuals);
    }

    /// <summary>That of the environment on log recruits, if there is a series.</summary>
    public double Effect { get; } = double.NaN;

    /// <summary>A changed autocorrelation keeps the long-run SD. Resampled residuals lose the part that carried over.</summary>
    public ProcessErrors From(ProcessErrors fitted)
    {
        double sd = future.RecruitmentSd ?? unexplained * fitted.RecruitmentSd / Math.Sqrt(1 - Math.Pow(fitted.Autocorrelation, 2));
        double rho = future.BlockYears > 0 ? 0 : future.Autocorrelation ?? fitted.Autocorrelation;
        return new ProcessErrors(sd * Math.Sqrt(1 - rho * rho), rho, fitted.LastDeviation - lastShift, fitted.SurvivalSd)
        {
            Resampled = Innovations(resampled),
            OfAllYears = ofAllYears.Length > resampled.Length ? Innovations(ofAllYears) : null,
            BlockYears = future.BlockYears,
            MeanCorrected = future.MeanCorrected,
            Added = shifts,
        };

        // One year has no year before it. Its innovation is that which would hold its deviation steady.
        double[] Innovations(double[] deviations) => rho == 0 ? deviations
            : deviations is [var only] ? [(1 - rho) * only]
            : [.. deviations.Skip(1).Zip(deviations, (d, before) => d - rho * before)];
    }
}
