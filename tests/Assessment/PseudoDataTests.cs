using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Tests.Reporting;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

public sealed class PseudoDataTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_self_test_on_a_well_informed_stock_is_nearly_unbiased_and_its_intervals_cover()
    {
        Scenario stock = SimpleStock.Simulate(replicate: 1);
        ParameterValue[] sds = [new(new(ParameterKind.IndexSd, 0), 0.2), new(new(ParameterKind.IndexSd, 1), 0.2)];
        stock = stock with { Model = SimpleStock.Model with { Fixed = sds } };
        Scenario estimation = stock with { Model = SimpleStock.Model };

        CrossTest test =
            Planning.Finish(
                stock with { Simulation = new(500, ProcessError.NumbersAndF, [estimation.ForEstimation()], 0, 0) }).Simulation.Tests[0];

        Accuracy terminal = test.Series[0][^1];
        TestContext.Current.TestOutputHelper.WriteLine($"{test.Converged} converged; {terminal}");
        Assert.InRange(test.Converged, 475, 500);
        Assert.InRange(terminal.MedianBias, -0.05, 0.05);
        Assert.InRange(terminal.Coverage, 0.88, 0.99);
    }

    [Theory, InlineData("sam", "false"), InlineData("sam", "'numbers'"), InlineData("vpa", "false"), InlineData("vpa", "true")]
    public void Pseudo_data_have_the_fitted_errors_and_the_gaps_of_the_real_data(string kind, string processError)
    {
        ScenarioResult result = Finish(
            $"[scenario.a]\nmodel = {{ kind = '{kind}', lambda = 0.5 }}\nreference_points = {{}}\nsimulation = "
                + $"{{ export = 400, process_error = {processError} }}");
        (Stock real, Estimates fit, SimulatedStock[] sets) = (result.Scenario.Stock, result.Fit.Estimates(), result.Simulation.Exported);
        const int egg = 3;

        double[] errors = [.. sets.SelectMany(set => real.Indices[egg].ObservedYears().Select(y => Math.Log(
            set.Stock.Indices[egg].Values[y] / fit.ValueOf(new(ParameterKind.Q, egg)) / set.Series(SeriesKind.Ssb)[y])))];
        double[] catchErrors = [.. sets.Select(set => Math.Log(set.Stock.Catch[1, 10] / Catch(set.Numbers[1, 10], set.F[1, 10])))];
        ChosenCurve curve = result.Advice.Reference.Recruitment;
        double[] deviations = [.. sets.Select(set => Math.Log(set.Numbers[0, 10] / curve.Curve.Recruits(set.Series(SeriesKind.Ssb)[10])))];

        double sd = fit.ValueOf(new(ParameterKind.IndexSd, real.Indices[egg].SdGroup));
        Expect.Close([0, sd], [errors.Mean(), errors.StandardDeviation()], 0, absolute: 0.05 * sd);
        Expect.Close(kind == "vpa" ? 0 : fit.ValueOf(new(ParameterKind.CatchSd)), catchErrors.RootMeanSquare(), 0.15, absolute: 1e-9);
        Expect.Close(processError == "false" ? 0 : curve.Sd, deviations.StandardDeviation(), 0.15, absolute: 1e-9);
        Expect.Close(fit.F.Values, sets[0].F.Values, 1e-12);
        Assert.All(real.Indices.Zip(sets[0].Stock.Indices), pair => Assert.Equal(pair.First.ObservedYears(), pair.Second.ObservedYears()));

        double Catch(double n, double f) =>
            kind == "vpa" ? n * Math.Exp(-0.3) * (1 - Math.Exp(-f)) : n * f / (f + 0.6) * (1 - Math.Exp(-f - 0.6));
    }

    [Fact]
    public void Exported_tables_are_the_data_that_the_test_fitted()
    {
        string folder = sandbox.Small("[scenario.a]\nsimulation = { replicates = 1, export = 1, process_error = true }").Write();
        double error =
            (double)sandbox.Json("out/results.json")["scenarios"]["a"]["simulation"]["tests"]["a"]["series"]["ssb"]["mean_bias"][22];
        double truth = double.Parse(File.ReadAllLines($"{folder}/tables/pseudo_1_1_truth.csv")[1].Split(',')[^1], provider: null);

        sandbox.Replace("\"catch.csv\"", "\"out/tables/pseudo_1_1_catch.csv\"")
            .Replace("\"indices.csv\"", "\"out/tables/pseudo_1_1_indices.csv\"");
        Scenario again = sandbox.Read()[0];

        Expect.Close(truth * (1 + error), Planning.Finish(again with { Simulation = null }).Fit.TerminalSsb(again.Stock), 1e-9);
    }

    [Fact]
    public void A_cross_test_finds_the_bias_of_a_wrong_M_and_counts_fits_that_fail()
    {
        Scenario operating = sandbox.Small("""
            [reference_points]
            [scenario.a]
            simulation = { replicates = 30, estimate_with = ["a", "high-m"] }
            [scenario.high-m]
            data.natural_mortality = 1.0
            index.summer-age0.use = false
            """).Read()[0];

        ScenarioResult result =
            Planning.Finish(operating, unit => unit is SimulationUnit { Replicates.First: 20 } ? new GaveUp("Lost.") : null);

        (CrossTest own, CrossTest other) = (result.Simulation.Tests[0], result.Simulation.Tests[1]);
        Assert.InRange(own.Series[1][10].MedianBias, -0.2, 0.2);
        Assert.True(other.Series[1][10].MedianBias > 0.5);
        Assert.Equal(Enumerable.Range(20, 10), own.Failed[^10..]);
        Assert.Equal(own.Converged, own.Series[0][0].Estimates);
        Assert.InRange(own.Points[Array.IndexOf(own.PointNames, "f_spr.40")].Coverage, 0.7, 1);
        Assert.Contains(
            result.Warnings(), warning => warning.Problem.StartsWith($"{own.Failed.Length} of 30 fits of a ", StringComparison.Ordinal));
    }

    [Fact]
    public void Accuracy_follows_its_definitions()
    {
        Comparison[] replicates =
        [
            Comparison.Of([10], [12], [9], [15]), Comparison.Of([20], [18], [17], [19]),
            Comparison.Of([10], [15], [double.NaN], [double.NaN]),
            Comparison.Of([double.NaN], [1], [0], [2]),
        ];

        Accuracy found = Accuracy.Of(replicates, 1)[0];

        Expect.Close(
            [0.2, 0.2, Math.Sqrt(0.1), 0.5, 3, 2],
            [found.MedianBias, found.MeanBias, found.Rmse, found.Coverage, found.Estimates, found.Intervals],
            1e-12);
    }

    [Theory, InlineData("sam"), InlineData("vpa")]
    public void The_parametric_bootstrap_gives_intervals_and_starting_states(string kind)
    {
        ScenarioResult result = Finish($$"""
            [scenario.a]
            model = { kind = '{{kind}}', lambda = 0.01 }
            simulation.bootstrap = 50
            projection = { replicates = 50, starting_states = "parametric-bootstrap", survival_error = false, recruitment.sd = 0 }
            """);

        (Percentiles ssb, Series fitted) = (result.Simulation.Bootstrap.Series[(int)SeriesKind.Ssb], result.Fit[SeriesKind.Ssb]);
        Assert.InRange(fitted.Estimate[^1], ssb.Lower[^1], ssb.Upper[^1]);
        Assert.InRange(ssb.Se[^1] / fitted.Se[^1], 0.5, 1.6);
        var next = result.Advice.Projection.Policies[0].Fans[0];
        Assert.True(next.P95[0] > 1.2 * next.P05[0]);
        Scenario plain = result.Scenario with { Simulation = null };
        ProjectionSettings path = plain.Advice.Projection with { Replicates = 0, Future = new() };
        var central =
            Planning.Finish(plain with { Advice = plain.Advice with { Projection = path } }).Advice.Projection.Policies[0].Fans[0];
        Expect.Close(central.Mean[0], next.Median[0], 0.04);
    }

    [Theory]
    [InlineData("simulation.bootstrap = 1", "parametric-bootstrap", "a single refit, so it has none of the error")]
    [InlineData("model = { kind = 'vpa', lambda = 0.01 }\ndiagnostics.bootstrap = 3", "bootstrap", "only 3 refits")]
    public void A_projection_from_few_refits_says_so(string settings, string start, string problem)
    {
        ScenarioResult result = Finish($"[scenario.a]\n{settings}\nprojection = {{ replicates = 5, starting_states = '{start}' }}");

        Assert.Contains(result.Warnings(), warning => warning.Problem.Contains(problem));
    }

    [Theory]
    [InlineData("simulation.estimate_with = ['c']", "\"c\" is not a scenario")]
    [InlineData("simulation.estimate_with = ['a', 'a']", "each once")]
    [InlineData("simulation.estimate_with = 'short'", "its ages or years differ")]
    [InlineData("simulation.estimate_with = 'b'\nindex.egg.use = false", "its index egg is not simulated")]
    [InlineData("simulation.replicates = 10001", "10,000")]
    [InlineData("simulation.process_error = 'yes'", "true, false or")]
    [InlineData("simulation.process_error = true\nmodel.kind = 'vpa'", "Add [reference_points]")]
    [InlineData("projection.starting_states = 'parametric-bootstrap'", "Set simulation.bootstrap")]
    [InlineData("closed_loop.procedure.p.f = 1", "Add a [projection]")]
    [InlineData("projection = {}\nclosed_loop = {}", "has no procedure")]
    [InlineData("projection = {}\nclosed_loop.procedure.p.quota = 1", "unknown key \"quota\"")]
    [InlineData("projection = {}\nclosed_loop.procedure.p = { f = 1, lag = 0 }", "from 1 to 5")]
    [InlineData("projection = {}\nclosed_loop.procedure.p = { f = 1, lag = 1, assessment = false }", "no effect with perfect knowledge")]
    [InlineData("projection = {}\nclosed_loop.procedure.p = { f = 1, assessment = 'b' }", "makes no reference points")]
    public void Bad_settings_are_refused(string settings, string message)
    {
        sandbox.Small($"[scenario.a]\n{settings}\n[scenario.b]\n[scenario.short]\ndata.years = '2001-2022'");

        InputException error = Assert.Throws<InputException>(sandbox.Read);

        Assert.Contains(message, $"{error.Problem} {error.Cure}");
    }

    private ScenarioResult Finish(string scenario) => Planning.Finish(sandbox.Small(scenario).Read()[0]);
}
