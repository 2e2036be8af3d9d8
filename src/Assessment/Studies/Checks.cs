using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// A line of a scenario's verdict table. It passes if the value is within the limits, so one that could not be measured warns.
/// </summary>
/// <param name="Subject">The quantity, index or parameter concerned, if any.</param>
internal sealed record Check(string Name, string? Subject, double Value, double? Lowest, double? Highest)
{
    public bool Passes => double.IsFinite(Value) && !(Value < Lowest) && !(Value > Highest);
}

/// <summary>Gathers all that was checked of a scenario into one table.</summary>
internal static class Checks
{
    /// <summary>A scenario has some twenty tests of residuals, so at 5% a true model would usually fail one.</summary>
    private const double Significance = 0.01;

    /// <param name="keyOf">How a quantity is named.</param>
    public static IEnumerable<Check> Of(ScenarioResult result, Func<SeriesKind, string> keyOf) =>
    [
        new("converged", null, result.Converged ? 1 : 0, 1, null),
        .. result is { Fit: { } fit, Scenario.Model: not VpaSettings { IsTuned: false } } ? OfFit(fit) : [],
        .. result.Jitter is { } jitter ? OfJitter(jitter, result.Fit) : [],
        .. result.Retrospective is { } retrospective ? OfRetrospective(retrospective, result.Scenario, keyOf) : [],
        .. result.Backtest is { } backtest ? OfBacktest(backtest) : [],
        .. result.LeaveOneOut?.Select((refit, k) => OfLeftOut(refit, k, result)) ?? [],
        .. result.OneStepAhead is { } residuals ? OfResiduals(residuals, result.Scenario) : [],
        .. result.Profiles.SelectMany(profile => OfProfile(profile, result)),
        .. result.Bootstrap is { } refits
            ? [new("bootstrap_share_converged", null, (double)refits.Converged / refits.Replicates, 0.95, null)]
            : Array.Empty<Check>(),
        .. result.Stepwise is { Candidates: var tried }
            ? [new("stepwise_aic_gain", null, tried[0].Aic - tried.Last(c => c.Chosen).Aic, null, 2)]
            : Array.Empty<Check>(),
        .. OfWhatIsMissingOrShifted(result),
    ];

    private static IEnumerable<Check> OfWhatIsMissingOrShifted(ScenarioResult result)
    {
        Stock stock = result.Scenario.Stock;
        if (result.OneStepAhead?.Lost(stock) is (int expected, int[] lost))
        {
            yield return new("one_step_ahead_share_lost", null, (double)lost.Length / expected, null, 0.05);
        }

        if (result.Bootstrap?.SsbShift(stock, result.Fit!) is { } shift)
        {
            yield return new("bootstrap_ssb_shift", null, shift, -Bootstrap.MostShift, Bootstrap.MostShift);
        }
    }

    private static Check[] OfFit(Fit fit) =>
    [
        new("largest_gradient", null, fit.Convergence.LargestGradient, null, Optimum.GradientTolerance),
        new("hessian_positive_definite", null, fit.Convergence.PositiveDefinite ? 1 : 0, 1, null),
        new(
            "parameters_at_boundary",
            null,
            fit.Parameters.Count(p => p.Status is ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary),
            null,
            0),
        new(
            "parameters_poorly_determined",
            null,
            fit.Parameters.Count(
                p => p.Status is ParameterStatus.PoorlyDetermined or ParameterStatus.NoEffect or ParameterStatus.NotIdentified),
            null,
            0),
    ];

    private static Check[] OfJitter(JitterResult jitter, Fit? fit) =>
    [
        new(
            "jitter_nll_gain",
            null,
            Math.Max(0, jitter.DefaultNll - (jitter.Optima.FirstOrDefault()?.Nll ?? double.NaN)),
            null,
            Jitter.SameNll),
        new(
            "jitter_share_at_fit",
            null,
            jitter.Nll.Average(nll => Math.Abs(nll - fit?.Objective ?? 1) <= Jitter.SameNll ? 1 : 0),
            0.5,
            null),
    ];

    private static Check[] OfRetrospective(RetrospectiveResult result, Scenario scenario, Func<SeriesKind, string> keyOf)
    {
        double[] limits = scenario.Diagnostics.RhoLimits;
        return
        [
            new("peels_failed", null, result.Peels.Length - result.PeelsUsed, null, 0),
            .. Retrospective.Quantities.Select((kind, q) => new Check("mohn_rho", keyOf(kind), result.MohnRho[q], limits[0], limits[1])),
            .. Retrospective.Quantities.Select(
                (kind, q) => new Check("forecast_rho", keyOf(kind), result.ForecastRho[q], limits[0], limits[1])),
            .. result.Skills.Select((skill, k) => new Check("mase", scenario.IndexNames[k], skill.Mase, null, 1)),
        ];
    }

    private static Check[] OfBacktest(Backtest backtest) =>
    [
        new("backtest_peels_failed", Subject: null, backtest.Peels.Count(peel => peel.Failure is not null), Lowest: null, Highest: 0),
        new("backtest_coverage", Subject: null, backtest.Overall().Coverage, Backtest.LeastCoverage, Highest: null),
    ];

    private static Check OfLeftOut(Refit refit, int k, ScenarioResult result)
    {
        int year = result.Scenario.Stock.LastCatchYear - result.Scenario.Stock.Years.First;
        double change = refit.Converged
            ? refit.Series[(int)SeriesKind.Ssb].Estimate[year] / result.Fit![SeriesKind.Ssb].Estimate[year] - 1
            : double.NaN;
        return new Check("leave_one_out_ssb_change", result.Scenario.Fitted!.SourceNames()[k], change, -0.2, 0.2);
    }

    private static IEnumerable<Check> OfResiduals(OneStepResult result, Scenario scenario) =>
        result.IndexTests.Select((tests, k) => (Source: "index", Name: (string?)scenario.IndexNames[k], Tests: tests))
            .Prepend(("catch", null, result.CatchTests))
            .SelectMany(of => new Check[]
            {
                new($"{of.Source}_bias_p", of.Name, of.Tests.BiasP, Significance, null),
                new($"{of.Source}_autocorrelation_p", of.Name, of.Tests.AutocorrelationP, Significance, null),
                new($"{of.Source}_normality_p", of.Name, of.Tests.NormalityP, Significance, null),
            });

    /// <summary>
    /// A parameter's profile can never lie below a true optimum. M's may, and 1.92 is then the 5% point of the likelihood-ratio test.
    /// </summary>
    private static Check[] OfProfile(ProfileResult profile, ScenarioResult result)
    {
        string name = result.Scenario.Fitted!.NameOfProfile(profile.Parameter);
        double lowest = profile.Points.Min(point => point?.Nll) ?? double.NaN;
        return
        [
            new("profile_points_failed", name, profile.Points.Count(point => point is null), null, 0),
            new(
                "profile_nll_gain",
                name,
                Math.Max(0, result.Fit!.Objective - lowest),
                null,
                profile.Parameter is null ? 1.92 : Jitter.SameNll),
        ];
    }
}
