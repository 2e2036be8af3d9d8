using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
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

    [Theory, InlineData(", assessment = false"), InlineData("")]
    public void Advice_that_was_cut_to_what_the_stock_can_give_is_not_taken_whatever_the_fleet_then_takes(string knowledge)
    {
        Scenario scenario = Read(
            $"replicates = 2, implementation_bias = 0.1, procedure.p = {{ {Rule}, min_catch = 1e9{knowledge} }}", "last_year = 2024");

        Assert.All(Paths(scenario), path => Assert.True(path.NotTaken[^1] && path.Advice[^1] < 1e9 && path.MeanF[^1] < 1));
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
        Tally tally = Tally.Of(paths[..1], new(1, 3), level: 0).With(Tally.Of(paths[1..], new(1, 3), level: 0));
        Score[] scores = [.. Enum.GetValues<Measure>().Select(measure => tally[measure])];

        Expect.Close(
            [2 / 6.0, 0.5, 7.5, 0.75, 1 / 6.0, 8.5, 2 / 6.0, 2 / 6.0, 1 / 6.0, 1 / 6.0, 1 / 6.0, 0.5, 1, 1],
            scores.Select(score => score.Mean),
            1e-12);
        Expect.Close(2.5, scores[(int)Measure.MeanCatch].Se, 1e-12);
        Assert.Equal([0.5, 0.5, 0], tally.RiskByYear().Select(risk => risk.Mean));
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

    /// <summary>The rule is written out again here, on the data that an assessment would be given.</summary>
    [Theory, InlineData("egg", 1, ""), InlineData("autumn-age1", 2, "data.f_before_spawning = 0.4"), InlineData("purse-seine", 3, "")]
    [InlineData("egg", 2, "data.m_before_spawning = 0.3\nindex.dip-net = { measures = 'biomass', timing = 0.5 }", "dip-net")]
    public void An_index_rule_reads_what_the_surveys_would_report_up_to_its_lag(string index, int lag, string more, string other = null)
    {
        string[] names = other is null ? [index] : [index, other];
        Scenario scenario = Read(
            $"replicates = 0, catchability_drift = 0.03, procedure.assessed = {{ f = 1 }}, "
                + $"procedure.p = "
                + $"{{ rule = 'index-trend', indices = ['{string.Join("', '", names)}'], years = 4, gain = 0.5, lag = {lag} }}",
            "replicates = 0, shift.2025 = { weight = 0.9, natural_mortality = 1.2 }",
            $"index.{index}.use = true\n{more}");
        ClosedLoopUnit unit = null;
        LoopPath ours = Planning.Finish(
            scenario, work => work is ClosedLoopUnit { Estimator: not null } own && (unit = own) is not null
                ? new GaveUp("Only its fields are wanted.") : null)
            .ClosedLoop.Procedures[1].Paths[0];
        TrueStocks stocks =
            TrueStocks.Of(unit.Origin, unit.Named, seed: null, unit.Years, unit.Replicates, CancellationToken.None).Single();
        var byHand = new Trend(
            [.. names.Select(name => scenario.IndexNames.IndexOf(name))], lag)
        { Last = OwnReferenceValues.ReportedCatch(scenario.Stock) };

        LoopPath path = new ClosedLoop(stocks, unit.Implementation, unit.Years.First)
            .Under(new AssessingManager([byHand], stocks, unit.Estimator, unit.Implementation), unit.Levels, CancellationToken.None)
            .Single();

        Expect.Close(path.Advice, ours.Advice, 1e-9);
        Assert.True(ours.Advice.Distinct().Count() > 5);
    }

    [Theory, InlineData("lag = 2", 2), InlineData("lag = 2, fresher_indices = true", 1), InlineData("lag = 3, fresher_indices = true", 2)]
    public void Fresher_indices_tell_futures_apart_a_year_sooner(string keys, int blind)
    {
        LoopPath[] paths = Paths(Read($"replicates = 2, procedure.p = {{ {Rule}, {keys} }}", "last_year = 2025, first_policy_year = 2023"));

        Assert.Equal(paths[0].Advice[..blind], paths[1].Advice[..blind]);
        Assert.NotEqual(paths[0].Advice[blind], paths[1].Advice[blind]);
        Assert.All(paths, path => Assert.All(path.ExpectedSsb, ssb => Assert.True(ssb > 0)));
    }

    [Fact]
    public void Drift_and_misreporting_reach_the_data_and_bias_reaches_the_stock()
    {
        Scenario scenario = Read("replicates = 0, procedure.p = { f = 1, lag = 1 }", "replicates = 0, last_year = 2026");
        ClosedLoopUnit unit = null;
        Planning.Finish(
            scenario, work => work is ClosedLoopUnit own && (unit = own) is not null ? new GaveUp("Only its fields are wanted.") : null);
        double[] drift = [.. scenario.IndexNames.Select(name => name == "egg" ? 0.1 : 0)];

        (Stock fair, LoopPath plain) = Seen(unit.Implementation, advice: 120_000);
        (Stock distorted, LoopPath biased) =
            Seen(unit.Implementation with { Bias = 1.2, ReportedShare = 0.7, CatchabilityDrift = drift }, advice: 100_000);

        int last = fair.Years.Count - 1;
        Expect.Close(plain.Ssb, biased.Ssb, 1e-9);
        Expect.Close(fair.Catch.InYear(last).Select(c => 0.7 * c), distorted.Catch.InYear(last), 1e-9);
        Assert.Equal(fair.Catch.InYear(last - 3), distorted.Catch.InYear(last - 3));
        Expect.Close(
            fair.Indices.Zip(drift, (index, d) => index.Values[last] * Math.Pow(1 + d, 3)),
            distorted.Indices.Select(index => index.Values[last]),
            1e-9);

        (Stock, LoopPath) Seen(Implementation implementation, double advice)
        {
            TrueStocks stocks =
                TrueStocks.Of(unit.Origin, unit.Named, seed: null, unit.Years, unit.Replicates, CancellationToken.None).Single();
            var watcher = new Trend([], Lag: 1) { Last = advice };
            LoopPath path = new ClosedLoop(stocks, implementation, unit.Years.First)
                .Under(new AssessingManager([watcher], stocks, unit.Estimator, implementation), unit.Levels, CancellationToken.None)
                .Single();
            return (watcher.Data, path);
        }
    }

    private Scenario Read(string loop, string projection, string more = "") =>
        sandbox.Small($"[scenario.a]\nclosed_loop = {{ {loop} }}\nprojection = {{ {projection} }}\n{more}").Read()[0];

    /// <summary>The last catch × (1 + half the mean slope of some log indices over four years).</summary>
    private sealed record Trend(int[] Indices, int Lag) : IManagementProcedure
    {
        public double Last { get; set; }

        public Stock Data { get; private set; }

        public Advised Advise(int year, Stock data, CancellationToken cancellation)
        {
            Data = data;
            double slope =
                Indices.Select(k => MathNet.Numerics.Fit.Line([0, 1, 2, 3], [.. data.Indices[k].Values[^4..].Select(x => Math.Log(x))]).B)
                .DefaultIfEmpty().Average();
            return new(Last *= 1 + 0.5 * slope, ExpectedSsb: double.NaN);
        }
    }
}
