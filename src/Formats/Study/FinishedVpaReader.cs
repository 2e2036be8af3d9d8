using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads the tables of a VPA that was made elsewhere. Its numbers set the ages and years.</summary>
internal static class FinishedVpaReader
{
    /// <summary>A catch that is usually off by this factor is in another unit, or of another stock.</summary>
    private const double FarOff = 2;

    private static readonly StudyKey[] OfRefits =
    [
        DiagnosticKeys.Retrospective, DiagnosticKeys.Backtest, DiagnosticKeys.Jitter, DiagnosticKeys.LeaveOneOut,
        DiagnosticKeys.OneStepAhead, DiagnosticKeys.Profile, DiagnosticKeys.Stepwise, DiagnosticKeys.Bootstrap,
    ];

    /// <summary>The data that only a fit has a use for. Closed years are seen from F.</summary>
    public static StudyKey[] IdleData { get; } = [DataKeys.Indices, DataKeys.ClosedYears];

    /// <param name="settings">Without those that only a fit has a use for.</param>
    public static AssessmentRead Read(ScenarioSource source, TomlValue settings, List<string> notices)
    {
        RefuseWhatNeedsAFit(source.Settings);
        TomlValue data = settings.Section("data"), path = Needed(data, DataKeys.NumbersAtAge, "\"naa.csv\"");
        var table = new CatchTable(source.Files.Table(path), data) { Rule = CellRule.Numbers };
        table.YoungerPlusGroups = PlusGroupReader.Read(table, data, source.Files, notices);
        var stocks = new StockReader(data, table, modelled: [], source.Files, notices);
        AgeYearTable f = ReadF(Needed(data, DataKeys.FAtAge, "\"faa.csv\""), stocks, source.Files);
        AgeYearTable n = ReadNumbers(path, stocks);
        Stock stock = stocks.Read([new Fleet(n)]);
        var vpa = new FinishedVpa(n, f, settings.Section("model")[ModelKeys.CatchEquation]?.Choice<CatchEquation>() ?? CatchEquation.Pope);
        stock = stock with
        {
            Catch = CatchOf(data.IfEnabled(DataKeys.Catch), stocks, stock.WithoutAbsentAges(vpa.ImpliedCatch(stock))),
            ClosedYears = [.. stock.Years.Values().Where((_, year) => f.InYear(year).All(value => value == 0))],
        };
        if (data.IfEnabled(DataKeys.Catch) is null)
        {
            notices.Add($"There is no data.catch, so the catch is what N, F and M give by the catch equation \"{vpa.Equation.Word()}\".");
        }

        notices.Add("The VPA is taken as it was finished. It has no standard errors, and projections start from its numbers as if exact.");
        var scenario = new Scenario(source.Name, source.Title, source.Seed, stock, vpa, [], [], source.Units, Notices: []);
        return new(scenario with { Notices = [.. UnitWarnings.In(scenario), .. notices] }, settings, stocks.ReadByAge);
    }

    /// <summary>Another model would pass over these tables.</summary>
    public static void RefuseItsTables(TomlValue data)
    {
        if ((data.IfEnabled(DataKeys.NumbersAtAge) ?? data.IfEnabled(DataKeys.FAtAge)) is not { } table) return;
        throw table.Error(
            $"{table.Key} is a result of a finished VPA, but this scenario fits a model.",
            "Set model.kind = \"finished-vpa\", or set that key to false.");
    }

    private static TomlValue Needed(TomlValue data, StudyKey key, string example) =>
        data.IfEnabled(key) ?? throw data.Error($"a finished VPA needs {key}.", $"Add a line such as {key.Name} = {example} under [data].");

    private static void RefuseWhatNeedsAFit(TomlValue settings)
    {
        TomlValue?[] refits =
        [
            .. OfRefits.Select(key => settings.At(key.Path)), settings[SimulationKeys.Section], settings[LoopKeys.Section],
        ];
        foreach (TomlValue asked in refits.OfType<TomlValue>().Where(value => value.Content is not (false or 0L)))
        {
            if (asked.Key.EndsWith(DiagnosticKeys.Profile.Path, StringComparison.Ordinal)
                && asked.Table.Values.All(profile => profile.Content is false))
            {
                continue;
            }

            throw asked.Error(
                $"{asked.Key} needs a model that can be fitted again, and a finished VPA is only its numbers and F.",
                "Switch it off with false, or fit the VPA here with model.kind = \"vpa\".");
        }

        IEnumerable<TomlValue?> others = StudyKeys.NotOf(Models.FinishedVpa, "data").Except(IdleData)
            .Select(key => settings.Section("data")[key]).Append(settings[FleetKeys.Section]);
        foreach (TomlValue given in others.OfType<TomlValue>())
        {
            if (given.Content is false && !given.Key.EndsWith(DataKeys.PlusGroup.Path, StringComparison.Ordinal)) continue;
            throw given.Error($"a finished VPA does not support {given.Key}.", "Remove it. The tables are taken as they stand.");
        }
    }

    private static AgeYearTable ReadF(TomlValue path, StockReader stocks, InputFiles files)
    {
        (Interval years, YearTable table) = (stocks.Catches.Years, files.Table(path));
        if (table.Years.Contains(years.Last) && !table.Rows.Any(row => row.Values[years.Last - table.Years.First] is not (0 or double.NaN)))
        {
            throw new InputException(
                table.PlaceOf(0, years.Last),
                $"F is 0 or blank at every age in {years.Last}, but a finished VPA must end in a year with fishing.",
                "End data.years in the last year with catch. The projection takes the stock on from there.");
        }

        return stocks.ReadByAge(path, CellRule.F, isNeeded: (_, _) => true);
    }

    private static AgeYearTable ReadNumbers(TomlValue path, StockReader stocks)
    {
        CatchTable table = stocks.Catches;
        AgeYearTable n = stocks.ReadByAge(path, CellRule.Numbers, IsPresent(table)).Map(value => double.IsNaN(value) ? 0 : value);
        foreach (int year in table.Years.Values().Where((_, y) => n[0, y] == 0))
        {
            throw new InputException(
                table.Table.PlaceOf(0, year),
                $"there are no recruits in {year}, and 0 has no place on a stock-recruit curve.",
                "Give the number with more digits, or leave the year out with data.years.");
        }

        return n;
    }

    private static AgeYearTable CatchOf(TomlValue? path, StockReader stocks, AgeYearTable implied)
    {
        if (path is null) return implied;
        AgeYearTable given = stocks.ReadByAge(path, CellRule.Catch, IsPresent(stocks.Catches));
        double usual = Quantiles.Of(given.Zip(implied, (own, other) => own / other).Values.Where(double.IsFinite), 0.5)[0];
        return !(usual is > 1 / FarOff and < FarOff)
            ? throw path.Error(
                $"the catch is usually {Words.Round(usual)} times what the numbers, F and M give.",
                "Give the catch and the numbers of one VPA, in the same unit.")
            : given.InYear(given.Years - 1).Any(value => value > 0) ? given
            : throw path.Error(
                $"there is no catch in {stocks.Catches.Years.Last}, although F is above 0.", "End data.years a year earlier.");
    }

    private static Func<int, int, bool> IsPresent(CatchTable table) => (age, year) => age <= table.PlusGroupRow(table.Years.First + year);
}
