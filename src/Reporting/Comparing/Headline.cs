using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>The few numbers of a scenario whose change is explained. They are NaN if it did not converge.</summary>
/// <param name="Advice">Each is of the scenario's own years, as its advice would be.</param>
internal sealed record Headline(string? Failure, double Ssb, double MeanF, Named<double> Advice)
{
    private const string PolicyCatch = "catch[", ForecastCatch = "forecast_catch[", AbcKey = "abc";

    /// <summary>An ICES forecast advises on the year after the interim one.</summary>
    private const int YearsToAdvice = 2;

    private static readonly (string Key, string Name, Dimension Dimension, Func<Advice, double?> In)[] OfAdvice =
    [
        ("largest_catch", "Largest catch", Dimension.Biomass, advice => advice.Projection?.LargestCatch?.Catch),
        ("current_percent_spr", "Current %SPR", Dimension.None, advice => advice.ReferencePoints.Points.CurrentPercentSpr),
        ("ssb_msy", "SSBmsy", Dimension.Biomass, advice => advice.ReferencePoints.Points.SsbMsy),
        ("msy", "MSY", Dimension.Biomass, advice => advice.ReferencePoints.Points.Msy),
    ];

    public static Headline Of(ScenarioResults results, int year)
    {
        if (!results.Verdict.Converged)
        {
            return Failed(results.Verdict.Failure ?? string.Join(' ', results.Verdict.Warnings.Take(2).Select(warning => warning.Problem)));
        }

        Projection? projection = results.Advice?.Projection;
        IEnumerable<(string, double?)> advice =
        [
            (AbcKey, results.Advice?.Abc?.Line.Catch),
            .. (projection?.Policies ?? []).Select(policy => ($"{PolicyCatch}{policy.Key}]",
                policy.Value.Outcome?.Fans[Quantity.Catch].Mean.At(Array.IndexOf(projection!.Years, projection.FirstPolicyYear)))),
            .. (results.Forecast?.Options ?? []).Select(option => ($"{ForecastCatch}{option.Key}]",
                option.Value.Bands?[Quantity.Catch].Median.At(
                    Array.IndexOf(results.Forecast!.Years, results.LastCatchYear + YearsToAdvice)))),
            .. OfAdvice.Select(measure => (measure.Key, results.Advice is null ? null : measure.In(results.Advice))),
        ];
        return new(null, At(Quantity.Ssb), At(Quantity.MeanF), new(advice.Select(one => (one.Item1, one.Item2 ?? double.NaN))));

        double At(Quantity quantity) => results.Fit!.Series[quantity].Estimate.At(Array.IndexOf(results.Years, year));
    }

    public static Headline Failed(string why) => new(why, double.NaN, double.NaN, []);

    /// <summary>A measure of the advice, in words.</summary>
    public static (string Name, Dimension Dimension) Describe(string key) =>
        key == AbcKey ? ("ABC", Dimension.Biomass)
        : key.StartsWith(PolicyCatch, StringComparison.Ordinal) ? ($"First catch under {key[PolicyCatch.Length..^1]}", Dimension.Biomass)
        : key.StartsWith(ForecastCatch, StringComparison.Ordinal)
            ? ($"Advised catch under {key[ForecastCatch.Length..^1]}", Dimension.Biomass)
        : OfAdvice.Where(measure => measure.Key == key).Select(measure => (measure.Name, measure.Dimension)).Single();
}
