using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A short-term forecast as records of the results.</summary>
internal static class ForecastRecords
{
    public static Results.Forecast? Of(ScenarioResult result) =>
        result is not { Forecast: { } outcomes, Scenario.Forecast: { } settings } ? null : new(
        settings.Basis.Years.Numbers(),
        settings.Basis.Replicates,
        settings.OptionNames.With(settings.Options.Zip(outcomes, (targets, outcome) => new Results.ForecastOption(
            ForecastText.Describe(targets, settings.Basis.Years),
            outcome.Failure,
            outcome.Failure is not null ? null : Enum.GetValues<Forecasted>()
                .Where(quantity => quantity < Forecasted.Landings || result.Scenario.Stock.HasLandings)
                .ByQuantity(outcome.Bands.Select(Of)),
            result.Scenario.FleetNames.IfAny(outcome.FleetCatches.Select(Of))))));

    private static Results.Band Of(Band band) => new(band.Median, band.Low, band.High);
}
