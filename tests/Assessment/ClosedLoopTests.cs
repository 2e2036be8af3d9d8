using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public sealed class ClosedLoopTests : IDisposable
{
    private const string Rule = "f = 'f_spr.40', limit = 'lowest_ssb', target = '3 * latest_ssb'";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(0, "mean", ""), InlineData(0, "density-dependent", ", interval = 3, max_change = 0.1"), InlineData(21, "resampled", "")]
    public void With_perfect_knowledge_the_loop_is_the_projection(int replicates, string biology, string more)
    {
        // The rule names no point that depends on biology, since the loop's are those of the future's.
        const string rule = "f = 1.2, limit = 'lowest_ssb', target = '3 * latest_ssb'";
        ScenarioResult result = Planning.Finish(Read(
            $"replicates = {replicates}, procedure.p = {{ {rule}{more}, assessment = false }}",
            $"replicates = {replicates}, biology = '{biology}', policy.p = {{ {rule}{more} }}"));

        Fan[] projected = result.Advice.Projection.Policies[0].Fans;
        foreach (
            (Projected quantity, Fan fan) in new[] { Projected.Ssb, Projected.Catch, Projected.MeanF }.Zip(
                result.ClosedLoop.Procedures[0].Fans))
        {
            Expect.Close(projected[(int)quantity].Mean, fan.Mean, 1e-12);
            Expect.Close(projected[(int)quantity].P05, fan.P05, 1e-12);
        }
    }

    [Theory, InlineData("sam", 1, ""), InlineData("sam", 3, ", interval = 2, max_change = 0.1"), InlineData("vpa", 2, "")]
    public void On_data_without_error_the_assessment_leads_to_nearly_the_same_stock(string kind, int lag, string more)
    {
        const string rule = "f = 'f_spr.40', limit = 'lowest_ssb', target = 'latest_ssb'";
        ProcedureResult[] run = Planning.Finish(Read(
            $"replicates = 0, procedure.assessed = {{ {rule}{more}, lag = {lag} }}, procedure.perfect = "
                + $"{{ {rule}{more}, assessment = false }}",
            "first_policy_year = 2025",
            $"model = {{ kind = '{kind}', lambda = 0.01 }}")).ClosedLoop.Procedures;

        Assert.Equal(0, run[0].FailedAssessments);
        Expect.Close(run[1].Fans[0].Mean, run[0].Fans[0].Mean, 0.1);
        Expect.Close(run[1].Fans[1].Mean, run[0].Fans[1].Mean, 0.2);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(4)]
    public void Advice_cannot_tell_futures_apart_until_the_lag_has_passed(int lag)
    {
        LoopPath[] paths =
            Paths(Read($"replicates = 3, procedure.p = {{ {Rule}, lag = {lag} }}", "last_year = 2027, first_policy_year = 2023"));

        Assert.Equal(3, paths.DistinctBy(path => path.Ssb[0]).Count());
        Assert.All(paths, path => Assert.Equal(paths[0].Advice[..lag], path.Advice[..lag]));
        Assert.Equal(3, paths.DistinctBy(path => path.Advice[lag]).Count());
    }

    [Fact]
    public void The_first_advice_is_that_of_an_ordinary_study_which_lacks_the_later_data()
    {
        const string policy = "f = 'f_spr.40', limit = 'lowest_ssb', target = 1e7";
        Scenario[] scenarios = sandbox.Small($$"""
            [scenario.loop]
            projection = { last_year = 2023 }
            closed_loop = { replicates = 1, procedure.p = { {{policy}}, lag = 3 } }
            [scenario.then]
            data.years = "2000-2020"
            projection = { first_policy_year = 2023, last_year = 2023, replicates = 0, policy.p = { {{policy}} } }
            """).Read();

        double advised = Planning.Finish(scenarios[1]).Advice.Projection.Policies[0].Fans[(int)Projected.Catch].Mean[^1];

        Expect.Close(advised, Paths(scenarios[0])[0].Advice[0], 1e-9);
    }

    [Fact]
    public void A_failed_assessment_follows_the_fallback_and_is_counted()
    {
        // No SSB is above so low a target, and below so high a limit: the rule cannot be applied.
        Scenario scenario =
            Read("replicates = 2, procedure.p = { f = 1, limit = 'median_ssb', target = 1, lag = 1, fallback = 0.5 }", "last_year = 2026");
        Stock stock = scenario.Stock;
        double reported = stock.Catch.InYear(22).Zip(stock.Weight.InYear(22), (c, w) => c * w).Sum();

        ScenarioResult result = Planning.Finish(scenario);

        ProcedureResult run = result.ClosedLoop.Procedures[0];
        Assert.Equal((8, 8), (run.Assessments, run.FailedAssessments));
        Expect.Close([reported / 2, reported / 4, reported / 8, reported / 16], run.Fans[1].Mean, 1e-9);
        Assert.Contains(result.Warnings(), warning => warning.Problem.StartsWith("8 of 8 assessments failed", StringComparison.Ordinal));
    }

    [Theory, InlineData("sam"), InlineData("vpa")]
    public void A_closed_fishery_is_still_assessed_and_opens_again(string kind)
    {
        Scenario scenario = Read(
            "replicates = 0, procedure.p = { f = 'f_spr.60', limit = '3.5 * latest_ssb', target = '3.6 * latest_ssb' }",
            "first_policy_year = 2024, last_year = 2040",
            $"model = {{ kind = '{kind}', lambda = 0.01 }}");

        LoopPath path = Paths(scenario)[0];

        Assert.Equal(0, path.Catch[1]);
        Assert.Contains(path.Catch[2..], weight => weight > 0);
        Expect.Close(path.Ssb[1..], path.ExpectedSsb[1..], 0.35);
    }

    [Fact]
    public void Implementation_error_is_lognormal_about_the_advice_and_the_fleet_stops_at_its_largest_F()
    {
        Scenario scenario =
            Read("replicates = 800, implementation_sd = 0.3, procedure.p = { f = 0.1, assessment = false }", "last_year = 2027");
        Scenario capped = scenario with { ClosedLoop = scenario.ClosedLoop with { Implementation = new(0.3, MaxF: 0.001) } };

        double[] ratios = [.. Paths(scenario).SelectMany(path => path.Catch.Zip(path.Advice, (taken, advice) => taken / advice))];

        Expect.Close([1, 0.3], [ratios.Mean(), ratios.Select(ratio => Math.Log(ratio)).StandardDeviation()], 0, absolute: 0.015);
        Assert.All(Paths(capped), path => Assert.True(path.NotTaken.All(stopped => stopped) && path.MeanF.Max() <= 0.001));
    }

    [Fact]
    public void Measures_follow_their_definitions()
    {
        var points = new TruePoints(RiskLevel: 5, FMsy: 2, SsbMsy: 10);
        LoopPath[] paths =
        [
            new([1, 9, 12, 12], [99, 10, 0, 20], [], [9, 1, 0, 3], [9, 10, 0, 30], [], [true, false, false, true], points),
            new([1, 4, 4, 10], [99, 5, 5, 5], [], [9, 3, 1, 2], [9, 5, 5, 5], [], [true, false, false, false], points),
        ];
        var scoring = new Scoring(paths, first: 1);

        Score[] scores = [.. Enum.GetValues<Measure>().Select(scoring.Of)];

        Expect.Close(
            [2 / 6.0, 0.5, 7.5, 0.75, 1 / 6.0, 8.5, 2 / 6.0, 2 / 6.0, 1 / 6.0, 1 / 6.0, 1 / 6.0],
            scores.Select(score => score.Mean),
            1e-12);
        Expect.Close(2.5, scores[(int)Measure.MeanCatch].Se, 1e-12);
        Assert.Equal([1, 0.5, 0.5, 0], scoring.RiskByYear());
    }

    [Fact]
    public void The_example_pools_by_weight_and_its_report_is_whole()
    {
        Document report = Folders.Report(
            Folders.Write(Repository.ExampleStudy.Replace("chub-mackerel", "strategy", StringComparison.Ordinal), sandbox["out"]));
        var results = sandbox.Json("out/results.json");
        Assert.True(ResultChecks.MeetSchema(results));

        double pooled = (2 * Catch(results["scenarios"]["sam"]["closed_loop"]) + Catch(results["scenarios"]["vpa"]["closed_loop"])) / 3;

        Expect.Close(pooled, Catch(results["pooled_closed_loop"]), 1e-10);
        Expect.Close(
            pooled / 1000, report.Get<Table>("comparison--pooled-measures").Column("Mean catch (thousand t)")[1].Number.Value, 1e-10);
        Assert.Empty(report.Faults);
        Assert.All(
            "accuracy simulation-errors parametric-bootstrap procedures measures trade-offs loop-ssb loop-catch loop-error".Split(' '),
            part => Assert.Contains(report.Items, item => item.Id == $"1-sam--{part}"));

        static double Catch(System.Text.Json.Nodes.JsonNode loop) => (double)loop["procedures"]["rule"]["measures"]["mean_catch"]["mean"];
    }

    private static LoopPath[] Paths(Scenario scenario)
    {
        var paths = new List<LoopPath>();
        Planning.Finish(scenario, unit =>
        {
            Outcome outcome = unit.Run(CancellationToken.None);
            paths.AddRange((outcome as ClosedLoopOutcome)?.Paths ?? []);
            return outcome;
        });
        return [.. paths];
    }

    [Fact]
    public void Any_procedure_that_turns_data_into_a_catch_can_govern_the_loop()
    {
        Scenario scenario = Read($"replicates = 0, procedure.p = {{ {Rule}, lag = 1 }}", "replicates = 0");
        ClosedLoopUnit unit = null;
        Planning.Finish(
            scenario, work => work is ClosedLoopUnit own && (unit = own) is not null ? new GaveUp("Only its fields are wanted.") : null);
        var loop = new ClosedLoop(unit.Origin, unit.Implementation, unit.RiskLevel, seed: null, unit.Years, unit.Replicates);

        LoopPath path = loop.Under([new NineTenthsOfLastCatch()], unit.Years.First, unit.Estimator, CancellationToken.None).Single();

        double reported = OwnReferenceValues.ReportedCatch(scenario.Stock);
        Expect.Close(path.Catch.Select((_, y) => reported * Math.Pow(0.9, y + 1)), path.Catch, 1e-9);
    }

    private Scenario Read(string loop, string projection, string more = "") =>
        sandbox.Small($"[scenario.a]\nclosed_loop = {{ {loop} }}\nprojection = {{ {projection} }}\n{more}").Read()[0];

    private sealed class NineTenthsOfLastCatch : IManagementProcedure
    {
        public int Lag => 1;

        public Advised Advise(int year, Stock data, CancellationToken cancellation) =>
            new(0.9 * OwnReferenceValues.ReportedCatch(data), ExpectedSsb: double.NaN);
    }
}
