using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Grids and tuning, on the small example.</summary>
public sealed class TuningTests : IDisposable
{
    private const string Models = """
        [scenario.a]
        weight = 3
        [scenario.b]
        weight = 1
        projection.shift.2025 = { recruitment = 0.7, natural_mortality = 1.1 }
        [scenario.hard]
        weight = 5
        closed_loop = { robustness = true, implementation_bias = 1.5 }
        """;

    private const string Ratio = "rule = 'index-ratio', indices = ['egg', 'dip-net'], gain = 1.5";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData("f = VALUE, trigger = 'lowest_ssb', assessment = false", "0.5"), InlineData($"{Ratio}, catch = VALUE", "20000")]
    public void A_tuned_rule_meets_its_target_on_a_fresh_seed_and_one_with_more_does_not(string rule, string guess)
    {
        ScenarioResult[] tuned = Run($"{rule.Replace("VALUE", guess)}, tune = {{ period = 'medium', replicates = 3000 }}", replicates: 500);
        double value = tuned[0].ClosedLoop.Procedures[0].Tuning.Confirmations[^1].Values[0].Amount.Times;

        (Score same, Score more) = (RiskAt(value), RiskAt(1.15 * value));

        Assert.All(
            tuned, result => Assert.Equal(value, result.ClosedLoop.Procedures[0].Tuning.Confirmations.Single().Values[0].Amount.Times));
        Expect.Close(0.05, same.Mean, 0, absolute: 2.5 * Math.Sqrt(2) * same.Se);
        Assert.True(more.Mean > 0.05 + 2 * more.Se, $"{more}");
        Assert.Equal(
            tuned[0].ClosedLoop.Procedures[0].Tuning.Confirmations[0].Performance.RiskMax.Mean, PooledRisk(tuned).Mean, precision: 12);

        Score RiskAt(double at) => PooledRisk(Run(rule.Replace("VALUE", $"{at}"), replicates: 3000, "seed = 99\n"));
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void An_assessed_rule_is_narrowed_by_its_short_cut_and_confirmed_by_the_real_assessment()
    {
        int fits = 0;
        Scenario scenario = Read(
            "f = 'f_spr.40', interval = 3, tune = { risk_max = 0.2 }", replicates: 64, models: "[scenario.a]\nclosed_loop.pilot = 16")[0];

        ProcedureResult run = Planning.Finish(scenario, unit =>
        {
            fits += unit is ClosedLoopUnit ? unit.Fits : 0;
            return null;
        }).ClosedLoop.Procedures[0];

        Confirmation last = run.Tuning.Confirmations[^1];
        Assert.Equal(4 * (16 + 64 * run.Tuning.Confirmations.Length), fits);
        Assert.Equal(4 * 64, run.Assessments);
        Assert.Equal(last.Performance.RiskMax, run.Measures[(int)Measure.RiskMax]);
        Assert.True(run.Tuning.IsMet && run.ShortCut.Ssb.Sd > 0.05);
        Expect.Close(0.2, last.Performance.RiskMax.Mean, 0, absolute: 0.1);
    }

    /// <summary>The stand-in for the real assessment takes 40% more than its pilot said, so the first confirmation must fail.</summary>
    [Fact]
    public void A_short_cut_that_is_off_is_corrected()
    {
        Scenario scenario = Read("f = 0.5, tune = { risk_max = 0.1, period = 'medium' }", replicates: 1000, models: "[scenario.a]")[0];
        AssessmentErrors measured = new(new(0, 0.2, 0.5), new(0, 0.2, 0.5), Correlation: 0.8, Decisions: 99);
        var random = new Random(1);

        ProcedureResult run = Planning.Finish(scenario, unit => unit switch
        {
            ClosedLoopUnit { MeasuresErrors: true } => new ClosedLoopOutcome([], 0, 0) { Errors = [new(Noise(), Noise())] },
            ClosedLoopUnit { Estimator: not null } real =>
                (real with { Estimator = null, ShortCut = measured with { Catch = new(0.34, 0.2, 0.5) } }).Run(default),
            _ => null,
        }).ClosedLoop.Procedures[0];

        (Confirmation first, Confirmation last) = (run.Tuning.Confirmations[0], run.Tuning.Confirmations[^1]);
        Assert.True(first.Performance.RiskMax.Mean > 0.15 && run.Tuning.IsMet);
        Assert.InRange(last.Values[0].Amount.Times / first.Values[0].Amount.Times, 0.55, 0.8);
        Assert.NotEqual(first.Seed, last.Seed);

        double[] Noise() => [.. Enumerable.Range(0, 50).Select(_ => Normal.Sample(random, 0, 0.2))];
    }

    [Fact]
    public void A_cell_scores_as_the_same_rule_by_itself_and_the_best_is_safe_and_on_the_front()
    {
        ScenarioResult[] results =
            Run($"{Ratio}, catch = 60000, grid = {{ catch = {{ from = 2e4, to = 1e5, by = 2e4 }}, gain = [0.5, 1.5] }}", replicates: 300);

        (ProcedureResult run, GridResult grid) = (results[0].ClosedLoop.Procedures[0], results[0].ClosedLoop.Procedures[0].Grid);
        Expect.Close(run.Measures[(int)Measure.MeanCatch].Mean, grid.Own[5].MeanCatch.Mean, 1e-12);
        Assert.Equal(run.Measures[(int)Measure.RiskMax], grid.Own[5].RiskMax);
        Expect.Close(
            (3 * grid.Own[5].MeanSsb + results[1].ClosedLoop.Procedures[0].Grid.Own[5].MeanSsb) / 4, grid.Pooled[5].MeanSsb, 1e-12);
        Assert.Equal(grid.Pooled, results[2].ClosedLoop.Procedures[0].Grid.Pooled);
        double limit = grid.Pooled[4].RiskMax.Mean;
        Performance best = grid.Pooled[grid.Best(limit).Value];
        Assert.Contains(grid.Best(limit).Value, grid.Front());
        Assert.All(grid.Pooled, cell => Assert.True(cell.RiskMax.Mean > limit || cell.MeanCatch.Mean <= best.MeanCatch.Mean));
    }

    [Theory]
    [InlineData(
        $"{Ratio}, catch = 1, grid.gain = [1, 2], grid.catch = ", "{ from = 1e4, to = 3e4, by = 1e4 }", "{ from = 0, to = 3e4, by = 1e4 }")]
    [InlineData(
        "f = 1, trigger = 1, assessment = false, grid.trigger = [1, 'median_ssb'], grid.f = ", "['f_spr.40']", "['f_spr.33', 'f_spr.40']")]
    public void A_wider_grid_computes_only_its_new_cells(string rule, string narrow, string wide)
    {
        HashSet<string> before = UnitsOf(narrow), after = UnitsOf(wide);

        Assert.Subset(after, before);
        Assert.Equal(2 * 2, after.Count - before.Count);

        HashSet<string> UnitsOf(string values)
        {
            var keys = new HashSet<string>();
            Planning.Finish(Read(rule + values, replicates: 9)[0], unit =>
            {
                if (unit is ClosedLoopUnit) keys.Add(Codec.KeyOf(Codec.Encode(unit)));
                return null;
            });
            return keys;
        }
    }

    /// <summary>Tiny catches are all safe, so the largest is best. A catch of 1e12 empties the sea.</summary>
    [Theory]
    [InlineData("[1, 2, 3]", true)]
    [InlineData("[1, 3, 1e12]", false)]
    public void A_best_cell_at_the_edge_of_its_grid_is_warned_of(string catches, bool isOnEdge)
    {
        ScenarioResult result = Planning.Finish(Read($"catch = 1, grid.catch = {catches}", replicates: 9)[0], _ => null);

        Assert.Equal(isOnEdge, ResultChecks.TextOf(result).Contains("at the edge of its grid in catch", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("f = 1, catch = 5", "make no rule")]
    [InlineData("rule = 'ices', f = 1, trigger = 5, target = 9", "has no target")]
    [InlineData("f = 1, mean_f = 0.2", "exactly one of f and mean_f")]
    [InlineData("f = 1, trigger = 5, limit = 9", "is above its trigger")]
    [InlineData("catch = 'msy'", "cannot name")]
    [InlineData("catch = 5, lag = 1", "has no effect on a rule that reads no data")]
    [InlineData("catch = 5, assessment = false", "has no assessment")]
    [InlineData("catch = 5, max_rise = 0.1, free_below_trigger = true", "needs a rule with a trigger")]
    [InlineData("catch = 5, min_catch = 9, max_catch = 7", "is above its max_catch")]
    [InlineData("catch = 5, max_change = 0.1, max_cut = 0.2", "stands for both")]
    [InlineData("catch = 5, shares = { a = 1 }", "only one")]
    [InlineData("rule = 'index-trend', indices = 'eggs'", "no index \"eggs\"")]
    [InlineData("rule = 'index-trend', indices = 'egg', years = 1", "two years or more")]
    [InlineData("rule = 'index-trend', indices = 'egg', reference_years = 2001", "has no value in 2001")]
    [InlineData("f = 1, lag = 1, fresher_indices = true", "the year that is advised for")]
    [InlineData("f = 1, grid.trigger = [1]", "has no trigger of its own")]
    [InlineData("f = 1, grid.f = [1, 1]", "each once")]
    [InlineData("f = 1, grid.f = { from = 0, to = 1, by = 1e-9 }", "1 to 10,000 values")]
    [InlineData("f = 1, grid.f = { from = 0, to = 9, by = 1e-3 }", "units of work")]
    [InlineData("f = 0, tune = {}", "which is 0")]
    [InlineData("f = 1, tune.period = 'longest'", "cannot be \"longest\"")]
    public void A_mistake_in_a_procedure_is_refused(string keys, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Read(keys, replicates: 100)).Problem);

    [Theory]
    [InlineData("[scenario.a]\nweight = 1\n[scenario.b]\nweight = 1\nclosed_loop.procedure.p.max_cut = 0.1", "does not have the same")]
    [InlineData("[scenario.a]\nclosed_loop.robustness = true", "there is none")]
    public void A_search_needs_a_reference_set_that_agrees(string models, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Read("catch = 5, tune = {}", replicates: 10, models: models)).Problem);

    [Theory, InlineData("catch = 1e9", "Even at catch"), InlineData("catch = 1e-3", "No catch up to"),
        InlineData("catch = 1, grid.catch = [1e9]", "No cell")]
    public void A_target_out_of_reach_gives_a_reason_and_no_numbers(string keys, string reason)
    {
        ScenarioResult result =
            Planning.Finish(Read($"{keys}, tune = {{ period = 'medium', replicates = 50, risk_max = 0.3 }}", replicates: 10)[0]);

        Assert.Contains(reason, result.WarningOf("closed-loop"));
        Assert.Empty(result.ClosedLoop.Procedures[0].Measures);
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void The_example_pools_its_reference_set_by_weight_and_its_report_is_whole()
    {
        string folder = sandbox.CopyFolder(Path.Join(Repository.Root, "examples"), "examples");
        sandbox.Edit(
            "examples/strategy/study.toml",
            text => Regex.Replace(text, @"(replicates = 2|pilot = 2)\d+", "$1").Replace("replicates = 500", "replicates = 100"));

        Document report = Folders.Report(Folders.Write(Path.Join(folder, "strategy/study.toml"), sandbox["out"]));

        JsonNode results = sandbox.Json("out/results.json");
        double pooled = (2 * Catch(results["scenarios"]["sam"]["closed_loop"]) + Catch(results["scenarios"]["vpa"]["closed_loop"])) / 3;
        Assert.True(ResultChecks.MeetSchema(results));
        Expect.Close(pooled, Catch(results["pooled_closed_loop"]), 1e-10);
        Expect.Close(
            pooled / 1000, report.Get<Table>("comparison--pooled-measures").Column("Mean catch (thousand t)")[2].Number.Value, 1e-10);
        Assert.Empty(report.Faults);
        Assert.All(
            "accuracy simulation-errors procedures measures trade-offs periods tuning short-cut grid grid-front loop-ssb loop-error".Split(
                ' '),
            part => Assert.Contains(report.Items, item => item.Id == $"1-sam--{part}"));
        Assert.All(report.Get<Table>("comparison--robustness").Rows, row => Assert.Equal("hard-times", row[1].Text));
        Assert.Equal(1 + 3 * 54 * 2, File.ReadLines(sandbox["out/tables/closed_loop_grid.csv"]).Count());
        Assert.Equal(1 + 3 * 4 * 2 * 16, File.ReadLines(sandbox["out/tables/closed_loop_paths.csv"]).Count());

        static double Catch(JsonNode loop) => (double)loop["procedures"]["assessed"]["measures"]["mean_catch"]["mean"];
    }

    private static Score PooledRisk(ScenarioResult[] results)
    {
        var pool = new ClosedLoopPool();
        foreach (ScenarioResult result in results) pool.Add(result);
        return pool.Rows.Single(row => row is { Period: "medium", Measure: Measure.RiskMax }).Score;
    }

    private ScenarioResult[] Run(string procedure, int replicates, string before = "")
    {
        var plan = new Plan([.. Read(procedure, replicates, before).Select(scenario => Codec.Decode<Scenario>(Codec.Encode(scenario)))]);
        while (!plan.IsFinished)
        {
            foreach ((string key, WorkUnit unit) in plan.TakeReady()) plan.Complete(key, unit.Run(CancellationToken.None));
        }

        Assert.All(plan.Results, result => Assert.Null(ScenarioCheck.Problem(result.Scenario) ?? result.ClosedLoop.Procedures[0].Failure));
        return [.. plan.Results];
    }

    private Scenario[] Read(string procedure, int replicates, string before = "", string models = Models)
    {
        using var fresh = new Sandbox();
        string study = File.ReadAllText(fresh.Small($$"""
            [projection]
            last_year = 2032
            replicates = 1
            uncertainty = "stated"
            [closed_loop]
            replicates = {{replicates}}
            risk_level = "1.2 * latest_ssb"
            procedure.p = { {{procedure}} }
            {{models}}
            """).Study);
        File.WriteAllText(sandbox.Study, before + study);
        return sandbox.Read();
    }
}
