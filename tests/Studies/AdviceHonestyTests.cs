using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Studies;

/// <summary>That each replicate is one world, and that the advice says what it lacks or assumes.</summary>
public sealed class AdviceHonestyTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("joint-draws", ""), InlineData("parametric-bootstrap", "simulation.bootstrap = 8")]
    [InlineData("joint-draws", "model = { kind = 'vpa', lambda = 0.1 }")]
    [InlineData("bootstrap", "model = { kind = 'vpa', lambda = 0.1 }\ndiagnostics.bootstrap = 8")]
    public void A_replicates_indices_go_on_without_a_step_although_its_numbers_are_its_own(string start, string more)
    {
        AssessedOrigin origin = null;
        Planning.Finish(Read($"projection = {{ replicates = 8, starting_states = '{start}' }}\n{more}"), unit =>
        {
            origin ??= (unit as ProjectionUnit)?.Origin as AssessedOrigin;
            return null;
        });
        Estimates[] truths =
            [.. Enumerable.Range(0, 8).Select(origin.Worlds(1, [], withHistory: true, CancellationToken.None)).Select(w => w.Truth)];
        OperatingModel ofFit = OperatingModel.Of(origin, origin.Centre);

        double[] usual = Levels(ofFit, origin.Centre);

        Assert.All(truths, truth => Expect.Close(usual, Levels(OperatingModel.Of(origin, truth), truth), 0, absolute: 1e-9));
        Assert.True(truths.Select(truth => Levels(ofFit, truth)[^1]).StandardDeviation() > 0.01, "The fit's q would have made a step.");

        // The mean log of each index in its past years, as it is observed without error.
        double[] Levels(OperatingModel model, Estimates truth) =>
        [
            .. model.Observe(origin.Stock, truth, RandomStream.Median).Indices
                .Select(index => index.Values.Where(double.IsFinite).Average(value => Math.Log(value))),
        ];
    }

    [Fact]
    public void Drawing_the_earlier_years_too_changes_nothing_in_the_later_and_gives_them_their_standard_errors()
    {
        ScenarioResult result = Planning.Finish(Read(""));
        (Stock stock, Fit fit) = (result.Scenario.Stock, result.Fit);

        (Estimates[] late, Estimates[] whole) = (Draws(withHistory: false), Draws(withHistory: true));

        Expect.Close(late.Select(e => e.Numbers[3, 21]), whole.Select(e => e.Numbers[3, 21]), 1e-12);
        Expect.Close(
            fit[SeriesKind.Ssb].Se[5] / fit[SeriesKind.Ssb].Estimate[5],
            whole.Select(e => Math.Log(stock.Ssb(5, e.Numbers, e.F))).StandardDeviation(),
            0.06);

        Estimates[] Draws(bool withHistory)
        {
            var draw = result.Scenario.Fitted.Model.JointDraws(stock, fit, new DrawnYears(20, withHistory), CancellationToken.None);
            return [.. Enumerable.Range(0, 2000).Select(i => draw(new RandomStream(1, "test", i)))];
        }
    }

    [Fact]
    public void A_replicate_that_cannot_replace_itself_is_counted_and_never_above_SSBmsy()
    {
        ScenarioResult fitted = Planning.Finish(Read("reference_points = {}"));
        double barely = 1.02 / fitted.Advice.Reference.Points.Spr0;
        Scenario scenario = Read("projection = { replicates = 200, starting_states = 'joint-draws', last_year = 2024 }\n"
            + "closed_loop = { replicates = 200, procedure.p = { f = 'fmsy', assessment = false } }");
        var alpha = new Parameter(ParameterKind.Alpha);
        ParameterEstimate[] weak =
            [.. fitted.Fit.Parameters.Select(p => p.Parameter == alpha ? p with { Estimate = barely, Se = 0.2 * barely } : p)];

        ScenarioResult result =
            Planning.Finish(scenario, unit => unit is FitUnit ? new FitOutcome(fitted.Fit with { Parameters = weak }) : null);

        // α·SPR0 is 1.02, and log α has an SD of 0.2, so it falls below 1 in 46% of the draws.
        PolicyResult policy = result.Advice.Projection.Policies[0];
        Assert.InRange(policy.WithoutOwnPoints, 70, 115);
        Assert.True(policy.Above[1][0] <= 1 - policy.WithoutOwnPoints / 200.0);
        Assert.Equal(policy.WithoutOwnPoints, result.ClosedLoop.Procedures[0].WithoutOwnPoints);
        Expect.Close(
            policy.WithoutOwnPoints / 200.0,
            result.ClosedLoop.Procedures[0].Measures[(int)ChubMackerel.Assessment.Strategy.Measure.YearsClosed].Mean,
            1e-12);
        Assert.Equal(2, result.Warnings().Count(warning => warning.Kind == "own-points"));
    }

    /// <summary>Two seasons with spawning in the second, as a Stock Synthesis model may have.</summary>
    [Fact]
    public void A_rules_F_is_the_rule_at_the_SSB_that_it_leaves() => Expect.ForAll(Gen.Int[0, 10_000], 40, seed =>
    {
        Outlook annual = Outlooks.Make(seed);
        Season half = annual.Life.Seasons[0] with { Duration = 0.5 };
        Outlook outlook =
            annual with { Life = annual.Life with { Seasons = [half, half], SpawningSeason = 1, Settlements = [new(0, 1, 1)] } };
        double level = outlook.ReferenceValues[Amount.LatestSsb], limit = 0.6 * level, target = seed % 4 == 0 ? limit : 1.1 * level;

        PolicyTally tally = outlook.Project(new Policy([new(1, IsCatch: false, new(4))], new(new(limit), new(target), 1, null)), years: 10);

        foreach ((double ssb, double f) in tally.Mean(Projected.Ssb).Zip(tally.Mean(Projected.MeanF)))
        {
            double share = f / (4 * half.F.Average());
            if (target > limit) Expect.Close(Math.Clamp((ssb - limit) / (target - limit), 0, 1), share, 1e-9, absolute: 1e-11);
            else if (share is > 0 and < 1 - 1e-9) Expect.Close(limit, ssb, 1e-9);
            else Assert.Equal(ssb > limit, share > 0);
        }
    });

    [Fact]
    public void A_refit_without_an_index_and_an_assessment_in_the_loop_keep_their_diagnosis()
    {
        // In these five years a VPA fits the young exactly, unless they share their SD with another index.
        string folder = sandbox.CopyFolder(Repository.Shared("faults/inputs/failed-peel-no-cause"), "short");
        sandbox.Edit("short/study.toml", text => text[..text.IndexOf("[scenario.", StringComparison.Ordinal)] + """
            [scenario.truth]
            data.years = "2011-2015"
            index.again = { measures = "ssb", row = "eggs", sd_group = "young" }
            diagnostics.leave_one_out = true
            projection.last_year = 2016
            closed_loop = { replicates = 1, procedure.p = { f = 1, assessment = "fragile", lag = 1 } }
            [scenario.fragile]
            data.years = "2011-2015"
            reference_points = {}
            """);
        Scenario[] scenarios = [.. StudyFile.Read(Path.Join(folder, "study.toml")).Scenarios()];

        Warning[] warnings = [.. Planning.Finish(scenarios[0]).Warnings()];

        Assert.All(["leave-one-out", "closed-loop"], kind =>
        {
            Warning warning = warnings.Last(warning => warning.Kind == kind);
            Assert.Contains("is fitted exactly", warning.Problem);
            Assert.Contains(warning.Parameter, warning.Cure);
        });
    }

    [Fact]
    public void Residuals_that_are_lost_are_counted()
    {
        ScenarioResult result = Planning.Finish(Read("model.f_break_years = [2011]\ndiagnostics.one_step_ahead = true"));

        int lost = result.OneStepAhead.Catch.Rows().Sum(row => row[5..].Count(double.IsNaN));

        Assert.InRange(lost, 1, 7);
        Assert.Matches($@"^{lost} of \d+ one-step-ahead residuals could not be computed, in 2011,", result.Warnings().Last().Problem);
    }

    [Theory]
    [InlineData("reference_points = false\nprojection = {}", "reference_points = false, but a projection always has")]
    [InlineData("projection = { replicates = 0, recruitment.sd = 1 }", "projection.recruitment.sd has no effect on a path without")]
    [InlineData("projection.biology_years = '2000+'", "name the reference points of current biology")]
    public void A_key_that_does_less_than_it_seems_to_draws_a_notice(string settings, string notice) =>
        Assert.Contains(Read(settings).Notices, said => said.Contains(notice, StringComparison.Ordinal));

    [Theory]
    [InlineData("current.values = 'bias-corrected'\nprojection.starting_states = 'joint-draws'", "are centred on the estimates")]
    [InlineData("current.f_years = '2023+'", "within the years with catch, 2000-2022")]
    public void A_refusal_gives_the_true_reason(string settings, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Read(settings)).Problem);

    [Fact]
    public void A_projection_that_stays_in_its_recent_range_does_not_warn()
    {
        ScenarioResult result = Planning.Finish(Read("data.years = '2000-2016'\nprojection = { replicates = 0, last_year = 2017 }"));
        double[] recent = result.Fit[SeriesKind.Ssb].Estimate[^10..];

        Assert.InRange(result.Advice.Projection.Policies[0].Fans[0].Median[0], recent.Min() / 1.1, recent.Max() * 1.1);
        Assert.DoesNotContain(result.Warnings(), warning => warning.Problem.StartsWith("Projected SSB", StringComparison.Ordinal));
    }

    [Fact]
    public void The_reports_two_series_of_F_over_Fmsy_each_say_whose_biology_they_have()
    {
        Document report = Folders.Report(sandbox.Small("[reference_points]\n[scenario.a]").Write());

        (Figure kobe, Figure byYear) = (report.Get<Figure>("1-a--kobe"), report.Get<Figure>("1-a--by-year"));

        Assert.Contains("F / Fmsy of current biology", kobe.Chart.ToSvg(kobe.Title));
        Assert.Matches("F / that year.{1,6}s Fmsy", byYear.Chart.ToSvg(byYear.Title));
        Assert.Contains("not those of the Kobe plot", byYear.Caption);
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_terminal_gives_the_pooled_closed_loop_and_says_which_scenarios_it_leaves_off()
    {
        sandbox.Small("[projection]\nreplicates = 0\n[closed_loop]\nreplicates = 0\nprocedure.p = { f = 1, assessment = false }\n"
            + string.Concat(Enumerable.Range(1, 6).Select(i => $"[scenario.s{i}]\nweight = 1\n")));

        Finished run = await sandbox.RunAsync("out");

        Assert.Contains("The advice and simulations of 2 more scenarios are not shown", run.Output);
        Assert.Matches(@"Closed loops pooled over 6 weighted scenarios:\s+closed loop .*\s+p .* 100.0%", run.Output);
    }

    private Scenario Read(string settings)
    {
        if (!File.ReadAllText(sandbox.Study).Contains("2000-2022", StringComparison.Ordinal)) sandbox.Small("[scenario.a]");
        File.WriteAllText(sandbox.Study, $"{File.ReadAllText(sandbox.Study).Split("[scenario.")[0]}[scenario.a]\n{settings}");
        return sandbox.Read().Single();
    }
}
