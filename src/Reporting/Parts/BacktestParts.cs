using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Past forecasts of SSB against today's estimates.</summary>
internal static class BacktestParts
{
    private const string Caveat = "Today's estimate is not the truth, and the forecasts overlap, so they are fewer than they seem.";
    private const string Design = "Each peel was fitted without later data, and projected with the catches that were then taken.";

    /// <summary>The years of today's estimate that are shown before the first forecast.</summary>
    private const int YearsBefore = 5;

    private static readonly Pen Today = new(Palette.Ink, Width: 2.4);

    /// <summary>For the first screen. It is a warning if the check of that coverage is one.</summary>
    public static Bullet? Verdict(ScenarioView scenario)
    {
        if (scenario.Results.Advice is not { Backtest.Overall: { Forecasts: > 0 } own } advice) return null;
        bool isPoor = scenario.Verdict.Warnings.Any(warning => warning.Kind == "backtest");
        string full = advice.FullBacktest is { } other ? $"; with full uncertainty, in {Held(other.Overall)}" : "";
        return new(
            isPoor ? "Too sure of itself:" : "Backtest:",
            $"the study's 90% bands held today's estimate of SSB in {Held(own)} past forecasts{full}. {Caveat}",
            isPoor ? Entry.Warn : null);

        static string Held(ForecastSkill skill) => $"{skill.Coverage * skill.Forecasts:F0} of {skill.Forecasts}";
    }

    public static Table Scores(ScenarioView scenario) => new Table(
        "Backtest",
        $"{Design} Coverage is the share of 90% bands that hold today's estimate of SSB. Bias is the median forecast's typical excess. "
            + "The CRPS is of log "
            + "SSB, and lower is better. The last four columns are the median sizes of the parts of log(today's estimate / median), found "
            + $"by giving the forecast today's starting numbers, then its recruits, then the real weights and maturity. {Caveat}",
        [
            "Uncertainty", "Years ahead", "Forecasts", "Coverage (%)", "Bias (%)", "CRPS",
            "Starting numbers", "Recruitment", "Biology", "Rest",
        ],
        [
            .. from test in Tests(scenario)
               from row in test.Result.ByYearsAhead.Select(one => ($"{one.YearsAhead}", one.Skill)).Append(("all", test.Result.Overall))
               select Row(test.Name, row.Item1, row.Item2),
        ]);

    public static Figure Fans(ScenarioView scenario)
    {
        (string Name, Backtest Result)[] tests = Tests(scenario);
        int peels = tests.FirstOrDefault().Result?.Peels.Length ?? 0;
        Range shown = Math.Max(0, scenario.Last - peels - YearsBefore)..(scenario.Last + 1);
        double highest = tests.SelectMany(test => test.Result.Peels).SelectMany(peel => peel.Forecasts, (_, one) => one.Median)
            .Concat(scenario.Fit.Series[Quantity.Ssb].Estimate[shown]).Max();
        Scale ssb = scenario.Axis(Quantity.Ssb) with { Ceiling = 1.3 * highest * scenario.UnitOf(Dimension.Biomass).Factor };
        return new(
            "Past forecasts of SSB",
            $"{Design} Each starts at a point, its own estimate of that year. Its line is the median, and its shading runs from the 5th "
                + $"to the 95th percentile, as far as the frame. {Caveat}",
            new Chart([.. tests.Select(Plot)], [new("Today's estimate", Today)], Columns: 1) { RowHeight = 280 });

        Panel Plot((string Name, Backtest Result) test)
        {
            var panel = new Panel($"{Say.Sentence(test.Name)} uncertainty", Scale.Years, ssb);
            foreach ((int i, BacktestPeel peel) in test.Result.Peels.Index().Where(peel => peel.Item.Failure is null))
            {
                OxyColor colour = Palette.Ordered(i, peels);
                double[] years = [peel.LastCatchYear, .. peel.Forecasts.Select(one => one.Year)];
                double[] median = Path(one => one.Median);
                panel.Band(years, Path(one => one.P05), Path(one => one.P95), colour, 0.12)
                    .Line(years, median, colour).Points(years[..1], median[..1], colour, 3);

                double[] Path(Func<PastForecast, double> part) =>
                    scenario.Scaled(Quantity.Ssb, [peel.LatestSsb, .. peel.Forecasts.Select(part)]);
            }

            return panel.Line(scenario.Years[shown], scenario.Series(Quantity.Ssb)[shown], Today);
        }
    }

    private static (string Name, Backtest Result)[] Tests(ScenarioView scenario) =>
    [
        .. from test in new[] { (scenario.Projection.Uncertainty, scenario.Advice.Backtest), ("full", scenario.Advice.FullBacktest) }
           where test.Item2 is not null
           select test,
    ];

    private static Entry[] Row(string uncertainty, string ahead, ForecastSkill skill) =>
    [
        uncertainty,
        ahead,
        Entry.Fixed(skill.Forecasts, 0),
        Entry.Fixed(100 * skill.Coverage, 0),
        Entry.Fixed(100 * skill.Bias, 0),
        Entry.Fixed(skill.Crps, 3),
        .. Field.Flattened<double>(skill.Miss).Select(part => Entry.Fixed(part.Value, 2)),
    ];
}
