using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Growth;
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

    private const int DefaultStochasticReplicates = 1000;

    private static readonly double[] DefaultSprTargets = [20, 30, 40, 50];

    public static AdviceSettings? Read(TomlValue settings, Scenario scenario, InputFiles files, ByAgeReader? readByAge)
    {
        TomlValue? projection = settings.IfEnabled("projection");
        TomlValue? asked = projection ?? settings.IfEnabled("reference_points") ?? settings["current"];
        if (asked is null || (projection is null && settings["reference_points"] is { Content: false })) return null;
        Stock stock = scenario.Stock;
        if (stock.NaturalMortality.AtAge(stock.Ages.Count - 1).Contains(0))
        {
            throw asked.Error(
                "reference points need natural mortality above 0 in the plus group, whose fish would otherwise live for ever.",
                "Correct data.natural_mortality.");
        }

        TomlValue current = settings.Section("current"), points = settings.IfEnabled("reference_points")
            ?? TomlValue.EmptyTable("reference_points", asked.Place);
        var latest = new Interval(Math.Max(stock.Years.First, stock.LastCatchYear - DefaultWindow + 1), stock.LastCatchYear);
        Window window = WindowOf(current, new Window(latest, latest), stock);
        KeyValuePair<string, TomlValue>[] windows = points.Section("window").Entries(Limits.Windows, "windows");
        var advice = new AdviceSettings(
            new ReferenceSettings(
                window,
                current["values"]?.OneOf(["estimates", "bias-corrected"]) == "bias-corrected",
                points["catch_equation"]?.Choice<CatchEquation>() ?? scenario.Model.Equation,
                SprTargets(points["spr_targets"]),
                CurveOf(points["stock_recruit"], scenario),
                points["stock_recruit_autocorrelation"]?.Flag ?? false,
                CurveYears(points, scenario),
                [.. windows.Select(other => WindowOf(other.Value, window, stock))]),
            [.. windows.Select(other => other.Key)])
        {
            StochasticMsyReplicates = points["stochastic_msy"] is { Content: true }
                ? DefaultStochasticReplicates
                : points["stochastic_msy"]?.CountUpTo(Limits.StochasticMsyReplicates, "Give true, or the number of replicates.") ?? 0,
        };
        return projection is null ? advice : new ProjectionReader(projection, scenario, advice, files, readByAge).Read();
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
        Interval fYears = PastYears(table["f_years"], stock) ?? otherwise.FYears;
        return fYears.Values().All(stock.ClosedYears.Contains)
            ? throw (table["f_years"] ?? table).Error(
                $"the fishery was closed in {fYears}, so there is no current F.", "Give years with catch.")
            : new Window(fYears, PastYears(table["biology_years"], stock) ?? otherwise.BiologyYears);
    }

    private static double[] SprTargets(TomlValue? list) => list switch
    {
        null => DefaultSprTargets,
        { List.Length: > Limits.SprTargets / 2 } =>
            throw list.Error($"there are more than {Limits.SprTargets / 2} SPR targets.", "Give fewer."),
        _ =>
        [
            .. list.List.Select(
                item => item.Number is >= 1 and < 100
                    ? item.Number
                    : throw item.MustBe("from 1 to below 100", "Give it in percent: 40, not 0.4.")).Distinct(),
        ],
    };

    private static CurveChoice CurveOf(TomlValue? value, Scenario scenario)
    {
        if (value is null) return scenario.Model.HasCurve ? CurveChoice.Model : CurveChoice.Of(CurveShape.HockeyStick);
        var choice = new CurveChoice(value.OneOf([.. CurveChoice.All.Select(each => each.Key)]));
        return choice != CurveChoice.Model || scenario.Model.HasCurve ? choice : throw value.Error(
            "this model has no stock-recruit curve of its own.", $"Set {value.Key} = \"hockey-stick\", \"beverton-holt\" or \"ricker\".");
    }

    /// <summary>Each peel must keep enough of them too.</summary>
    private static Interval CurveYears(TomlValue points, Scenario scenario)
    {
        Interval all = RecruitmentHistory.YearsOf(scenario.Stock);
        Interval years = RecruitYears(points["stock_recruit_years"], scenario.Stock) ?? all;
        int fewest = Math.Min(years.Count, years.Last - scenario.Diagnostics.Retrospective - all.First + 1);
        return fewest >= CurveFit.FewestPoints ? years : throw (points["stock_recruit_years"] ?? points).Error(
            $"a stock-recruit curve needs {CurveFit.FewestPoints} years of recruits, but would have {Math.Max(0, fewest)}.",
            "Give more years, or ask for fewer peels.");
    }
}
