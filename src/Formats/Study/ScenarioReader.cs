using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>What one scenario is read from.</summary>
/// <param name="Settings">The study's, with the scenario's own laid over them.</param>
internal sealed record ScenarioSource(string Name, string Title, TomlValue Settings, TomlValue WholeStudy, InputFiles Files)
{
    public long Seed => Settings[StudyKeys.Seed]?.WholeNumber ?? (int)StudyKeys.Seed.Default!;

    public Units? Units => Settings.Section("data")["units"] is not { } units
        ? null
        : new Units(
            units.Required(DataKeys.NumbersUnit, "\"million\"").OneOf(DataKeys.NumbersUnit.Words),
            units.Required(DataKeys.WeightUnit, "\"g\"").OneOf(DataKeys.WeightUnit.Words));
}

/// <summary>Reads a whole scenario: its assessment, and then what is made of it.</summary>
internal static class ScenarioReader
{
    /// <param name="weight">In the pooled table.</param>
    public static Scenario Read(ScenarioSource source, double? weight) => ReferenceSets.AddTo(Alone(source, weight), source, Alone);

    private static Scenario Alone(ScenarioSource source, double? weight)
    {
        source.Files.UseEncodingOf(source.Settings);
        Scenario scenario = source.Settings.Section("data").IfEnabled(DataKeys.StockSynthesis) is { } report
            ? SynthesisReader.Read(source, report)
            : new SimulationReader(source, Assessed(source), Assessed).Read();
        scenario = scenario.WithOwnKeys(source.Settings) with { Forecast = ForecastReader.Read(source.Settings, scenario) };
        VpaSettingsReader.RefuseConflicts(source.Settings, scenario);
        return weight > 0 && scenario.Advice?.Projection is null
            ? throw source.Settings[StudyKeys.Weight]!.Error(
                "a weight is for pooling projections, and there is none.", "Add a [projection], or set weight = 0.")
            : scenario with
            {
                Advice = scenario.Advice is { } advice ? advice with { Weight = weight } : null,
                Notices = [.. scenario.Notices, .. IdleKeys.In(source.Settings, scenario)],
            };
    }

    private static Scenario Assessed(ScenarioSource source)
    {
        (Scenario scenario, TomlValue settings, ByAgeReader readByAge) = AssessmentReader.Read(source);
        return (scenario with { Advice = AdviceReader.Read(settings, scenario, source.Files, readByAge) }).WithOwnKeys(settings);
    }
}
