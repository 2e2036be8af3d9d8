using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// Reads a scenario's <c>[current]</c> and <c>[reference_points]</c>. Any of the advice's sections brings reference points.
/// </summary>
internal static class AdviceReader
{
    public const int DefaultWindow = 3;

    public static AdviceSettings? Read(TomlValue settings, Scenario scenario, InputFiles files, ByAgeReader? readByAge)
    {
        TomlValue? projection = settings.IfEnabled(ProjectionKeys.Section);
        if (settings[ProjectionKeys.Section] is null && scenario.Diagnostics.Backtest > 0)
        {
            projection = TomlValue.EmptyTable(ProjectionKeys.Section, settings.At(DiagnosticKeys.Backtest.Path)!.Place);
        }

        TomlValue? abc = settings.IfEnabled(AbcKeys.Section);
        TomlValue? asked = projection ?? abc ?? settings.IfEnabled(PointKeys.Section) ?? settings["current"];
        if (asked is null || ((projection ?? abc) is null && settings[PointKeys.Section] is { Content: false })) return null;
        Stock stock = scenario.Stock;
        if (stock.NaturalMortality.AtAge(stock.Ages.Count - 1).Contains(0))
        {
            throw asked.Error(
                "reference points need natural mortality above 0 in the plus group, whose fish would otherwise live for ever.",
                "Correct data.natural_mortality.");
        }

        TomlValue current = settings.Section("current"), points = settings.IfEnabled(PointKeys.Section)
            ?? TomlValue.EmptyTable("reference_points", asked.Place);
        var latest = new Interval(Math.Max(stock.Years.First, stock.LastCatchYear - DefaultWindow + 1), stock.LastCatchYear);
        Window window = WindowOf(current, new Window(latest, latest), stock);
        KeyValuePair<string, TomlValue>[] windows = points.Section(PointKeys.Windows).Entries(Limits.Windows, "windows");
        var advice = new AdviceSettings(
            new ReferenceSettings(
                window,
                current.WordOf(CurrentKeys.Values) == "bias-corrected",
                points[PointKeys.CatchEquation]?.Choice<CatchEquation>() ?? scenario.Model.Equation,
                SprTargets(points[PointKeys.SprTargets]),
                CurveOf(points[PointKeys.StockRecruit], scenario),
                points[PointKeys.StockRecruitAutocorrelation] is { IsText: false, Flag: true },
                CurveYears(points, scenario),
                [.. windows.Select(other => WindowOf(other.Value, window, stock))]),
            [.. windows.Select(other => other.Key)])
        {
            StochasticMsyReplicates = points[PointKeys.StochasticMsy] is { Content: true }
                ? PointKeys.UsualStochasticReplicates
                : points.CountOf(PointKeys.StochasticMsy),
        };
        CurveMethod? method = CurveMethodReader.Read(settings, points, advice.Reference, scenario);
        advice = advice with { Reference = advice.Reference with { CurveMethod = method } };
        if (projection is not null) advice = new ProjectionReader(projection, scenario, advice, files, readByAge).Read();
        return abc is null ? advice : advice with { Abc = new AbcReader(abc, settings, stock, advice.Projection).Read() };
    }

    /// <summary>A range of years that must lie among some others. "2020+" runs to the last of them.</summary>
    public static Interval? YearsIn(TomlValue? value, Interval allowed, string what) =>
        value is null ? null : DataYears.Within(value, lastYear: allowed.Last, allowed, what);

    public static Interval? PastYears(TomlValue? value, Stock stock) =>
        YearsIn(value, stock.Years with { Last = stock.LastCatchYear }, "the years with catch");

    public static Interval? RecruitYears(TomlValue? value, Stock stock) =>
        YearsIn(value, RecruitmentHistory.YearsOf(stock), "the years with catch whose recruits have an estimated SSB");

    private static Window WindowOf(TomlValue table, Window otherwise, Stock stock)
    {
        Interval fYears = PastYears(table[CurrentKeys.FYears], stock) ?? otherwise.FYears;
        return fYears.Values().All(stock.ClosedYears.Contains)
            ? throw (table[CurrentKeys.FYears] ?? table).Error(
                $"the fishery was closed in {fYears}, so there is no current F.", "Give years with catch.")
            : new Window(fYears, PastYears(table[CurrentKeys.BiologyYears], stock) ?? otherwise.BiologyYears);
    }

    private static double[] SprTargets(TomlValue? list) => list switch
    {
        null => (double[])PointKeys.SprTargets.Default!,
        { List.Length: > Limits.SprTargets / 2 } =>
            throw list.Error($"there are more than {Limits.SprTargets / 2} SPR targets.", "Give fewer."),
        _ => [.. list.List.Select(item => item.NumberFor(PointKeys.SprTargets)).Distinct()],
    };

    private static CurveChoice CurveOf(TomlValue? value, Scenario scenario)
    {
        if (value is null) return scenario.Model.HasCurve ? CurveChoice.Model : CurveChoice.Of(CurveShape.HockeyStick);
        var choice = new CurveChoice(value.OneOf(PointKeys.StockRecruit.Words));
        return choice != CurveChoice.Model || scenario.Model.HasCurve ? choice : throw value.Error(
            "this model has no stock-recruit curve of its own.", $"Set {value.Key} = \"hockey-stick\", \"beverton-holt\" or \"ricker\".");
    }

    /// <summary>Each peel must keep enough of them too.</summary>
    private static Interval CurveYears(TomlValue points, Scenario scenario)
    {
        Interval all = RecruitmentHistory.YearsOf(scenario.Stock);
        Interval years = RecruitYears(points[PointKeys.StockRecruitYears], scenario.Stock) ?? all;
        int fewest =
            Math.Min(years.Count, years.Last - Math.Max(scenario.Diagnostics.Retrospective, scenario.Diagnostics.Backtest) - all.First + 1);
        return fewest >= CurveFit.FewestPoints ? years : throw (points[PointKeys.StockRecruitYears] ?? points).Error(
            $"a stock-recruit curve needs {CurveFit.FewestPoints} years of recruits, but would have {Math.Max(0, fewest)}.",
            "Give more years, or ask for fewer peels.");
    }
}
