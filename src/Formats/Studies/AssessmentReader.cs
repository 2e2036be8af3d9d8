using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>Reads a further table by age and year, which must have a value wherever one is needed.</summary>
internal delegate AgeYearTable ByAgeReader(TomlValue path, CellRule rule, Func<int, int, bool> isNeeded);

/// <summary>A scenario's data, model and diagnostics.</summary>
/// <param name="Settings">Its own, without those of the model that it does not use.</param>
internal sealed record AssessmentRead(Scenario Scenario, TomlValue Settings, ByAgeReader ReadByAge);

/// <summary>Reads what a scenario fits.</summary>
internal static class AssessmentReader
{
    public static AssessmentRead Read(ScenarioSource source)
    {
        var notices = new List<string>();
        TomlValue settings = OtherModel.Without(source.Settings, notices);
        (TomlValue data, TomlValue model, bool isVpa) = (settings.Section("data"), settings.Section("model"), OtherModel.IsVpa(settings));
        var stocks = new StockReader(data, source.Files, notices);
        var indices = new IndexReader(stocks, data, source.Files, notices);
        Stock stock = indices.AddTo(stocks.Read(zeroIsMissing: !isVpa), settings.Section("index"));
        var scenario = new Scenario(
            source.Name,
            source.Title,
            source.Seed,
            stock,
            isVpa ? VpaSettingsReader.Read(model, stock, stocks.CatchTable, indices.Names, notices) : SamSettingsReader.Read(model, stock),
            [.. indices.Names],
            [.. indices.SdGroups],
            source.Units,
            [.. notices]);
        scenario = FixedParameters.Apply(settings, scenario, source.WholeStudy);
        return new AssessmentRead(scenario with { Diagnostics = DiagnosticsReader.Read(settings, scenario) }, settings, stocks.ReadByAge);
    }
}
