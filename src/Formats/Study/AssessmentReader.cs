using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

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
        if (OtherModel.IsFinishedVpa(settings)) return FinishedVpaReader.Read(source, settings, notices);
        TomlValue data = settings.Section("data");
        FinishedVpaReader.RefuseItsTables(data);
        TomlValue model = settings.Section("model");
        bool isVpa = OtherModel.IsVpa(settings);
        if (isVpa) VpaSettingsReader.RefuseOptionsOfSam(settings);
        var indices = new IndexList();
        (StockReader stocks, Stock stock, SamSettings basis, string[] fleets) = data[DataKeys.Ices] is null
            ? ReadTables(settings, source.Files, indices, notices)
            : ReadIces(settings, source.Files, indices, notices);
        stock = LeftOutYears.From(stock, indices.Names, settings.Section("index"), notices);
        stock = Closures.Marked(stock, stocks.Catches, data, indices.Names, notices);
        ModelSettings read = isVpa
            ? VpaSettingsReader.Read(model, stock, stocks.Catches, indices.Names, notices)
            : new SamSettingsReader(settings, stock, fleets, indices.Names).Read(basis);
        if (read is SamSettings sam)
        {
            (stock, read) = Closures.InSam(SamSettingsReader.Fished(stock, sam, fleets, model, notices), sam, data);
        }
        var scenario = new Scenario(
            source.Name, source.Title, source.Seed, stock, read, [.. indices.Names], [.. indices.SdGroups], source.Units, [.. notices])
        {
            FleetNames = fleets,
        };
        scenario = FixedParameters.Apply(settings, TiedParameters.Apply(model.Section(ModelKeys.Tied), scenario), source.WholeStudy);
        if (isVpa) VpaSettingsReader.CheckTuning(settings, scenario);
        DiagnosticSettings wanted = DiagnosticsReader.Read(settings, scenario);
        if (wanted is { RhoConvention: RhoConvention.Ices, Retrospective: > 0 })
        {
            notices.Add(
                "Mohn's rho follows the ICES convention: each fleet loses its own last years, and a peel is compared with the full fit in "
                + "its last year, even one with surveys only.");
        }

        scenario = scenario with { Diagnostics = wanted, Notices = [.. notices], BiologyFillYears = stocks.FilledFrom };
        return new AssessmentRead(scenario, settings, stocks.ReadByAge);
    }

    private static (StockReader, Stock, SamSettings, string[]) ReadIces(
        TomlValue settings, InputFiles files, IndexList indices, List<string> notices)
    {
        var ices = new IcesReader(settings, files, notices);
        (Stock stock, SamSettings basis) = ices.Read(indices);
        return (ices.Stocks, stock, basis, ices.FleetNames);
    }

    private static (StockReader, Stock, SamSettings, string[]) ReadTables(
        TomlValue settings, InputFiles files, IndexList indices, List<string> notices)
    {
        (TomlValue data, TomlValue model) = (settings.Section("data"), settings.Section("model"));
        if (model.IfEnabled(ModelKeys.Config) is { } config)
        {
            throw config.Error("model.config describes Lowestoft files, but there is no data.ices.", "Add ices = \"FOLDER\" under [data].");
        }

        FleetReader? fleets = settings.IfEnabled(FleetKeys.Section) is { } section ? new(section, data, files, notices) : null;
        CatchTable catches = fleets?.Together ?? new(files.Table(data.Required(DataKeys.Catch, "\"catch.csv\"")), data);
        if (OtherModel.IsVpa(settings)) catches.YoungerPlusGroups = PlusGroupReader.Read(catches, data, files, notices);
        var stocks = new StockReader(data, catches, BiologyReader.Modelled(model), files, notices);
        Stock stock = fleets?.WithOwnTables(stocks.Read(fleets.Catches()), stocks)
            ?? stocks.Read(zeroIsMissing: !OtherModel.IsVpa(settings), needsEveryAge: model[ModelKeys.FStates] is null);
        string[] names = [.. fleets?.Names ?? []];
        stock = new IndexReader(stocks, data, files, indices, names, notices).AddTo(stock, settings.Section("index"));
        if (stock.Indices.Length == 0)
        {
            notices.Add(
                !OtherModel.IsVpa(settings) ? "There is no index, so the catch alone sets the size of the stock in recent years."
                : VpaRuleReader.RuleOf(model) == TerminalRule.MeanF
                    ? "There is no index, so the size of the stock in recent years rests on F being as it was in the reference years."
                : "There is no index, so the fixed terminal F alone sets the size of the stock in recent years.");
        }

        return (stocks, stock, SamSettingsReader.Defaults(stock), names);
    }
}
