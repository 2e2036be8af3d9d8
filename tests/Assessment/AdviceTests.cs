using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Tests.Studies;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Tests.Assessment;

/// <summary>From a study's text to its advice, on the example stock.</summary>
public sealed class AdviceTests : IDisposable
{
    private const string Base = "[scenario.a]\nindex.purse-seine.use = false\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_largest_catch_keeps_the_risk_and_the_next_larger_does_not()
    {
        const string projection =
            "projection = { replicates = 400, last_year = 2030, largest_catch = { risk = 0.2, years = \"2026-2030\" } ";
        LargestCatch largest = Advise($"{projection}}}").Advice.LargestCatch;

        PolicyResult[] policies =
            Advise(
                $"{projection}, policy = {{ at = {{ catch = {largest.Catch} }}, over = {{ catch = {largest.Catch + 100} }} }} }}")
                    .Advice.Projection.Policies;

        Assert.InRange(largest.Catch, 1e5, 1e6);
        Assert.Equal(1 - policies[0].Above[0][3..].Min(), largest.Risk, tolerance: 1e-12);
        Assert.True(largest.Risk <= 0.2 && policies[1].Above[0][3..].Min() < 0.8);
    }

    [Fact]
    public void A_peels_advice_is_that_of_a_study_which_ends_with_the_peel()
    {
        const string study = "current = {{ f_years = \"{0}-{1}\", biology_years = \"1970-{1}\" }}\n"
            + "projection = {{ replicates = 200, last_year = {2}, largest_catch = {{ risk = 0.2, level = \"0.2 * ssb_msy\" }} }}\n";
        ScenarioResult full =
            Advise(string.Format(null, study, 2019, 2022, 2028) + "diagnostics = { retrospective = 2, refit_powers = true }");

        // Every index but one runs to 2023, so in a study that ends in 2022 they all lose the same years.
        AdviceResult direct = Advise(string.Format(null, study, 2017, 2020, 2026) + "data.years = \"1970-2020\"").Advice;

        PeelAdvice peel = full.Advice.Peels[1];
        Assert.Equal(
            (2020, new Interval(2017, 2020), new Interval(2026, 2026)), (peel.LastCatchYear, peel.Window.FYears, peel.RiskYears.Value));
        Expect.Close(
            [
                direct.Reference.Points.Msy.Ssb,
                direct.Reference.Points.F01,
                direct.LargestCatch.Catch], [peel.Points.Msy.Ssb, peel.Points.F01, peel.LargestCatch.Catch], 1e-3);
    }

    [Fact]
    public void Stochastic_MSY_without_error_is_the_deterministic_one_and_mean_corrected_error_lowers_it()
    {
        const string study = "reference_points.stochastic_msy = {0}\nprojection = "
            + "{{ survival_error = false, replicates = 0, recruitment = {{ sd = {1}, mean_corrected = true }} }}";

        AdviceResult steady = Advise(string.Format(null, study, 1, 0)).Advice, varying = Advise(string.Format(null, study, 64, 0.8)).Advice;

        Equilibrium msy = steady.Reference.Points.Msy;
        Expect.Close(msy.Yield, steady.StochasticMsy.Yield, 1e-5);
        Expect.Close([msy.F, msy.Ssb], [steady.StochasticMsy.F, steady.StochasticMsy.Ssb], 1e-3);
        Assert.InRange(varying.StochasticMsy.Yield / msy.Yield, 0.6, 0.99);
    }

    [Fact]
    public void Joint_draws_have_the_fits_standard_errors_and_widen_the_projection()
    {
        ScenarioResult plain = Advise("projection.replicates = 1000");
        (Stock stock, Fit fit) = (plain.Scenario.Stock, plain.Fit);
        Func<RandomStream, Estimates> draw =
            plain.Scenario.Fitted.Model.JointDraws(stock, fit, new DrawnYears(First: 50), CancellationToken.None);

        Estimates[] draws = [.. Enumerable.Range(0, 4000).Select(i => draw(new RandomStream(1, "test", i)))];

        foreach (int year in new[] { 50, 52 })
        {
            Check(fit[SeriesKind.Recruitment].Se[year] / fit.Numbers[0, year], e => e.Numbers[0, year]);
            Check(fit[SeriesKind.Ssb].Se[year] / fit[SeriesKind.Ssb].Estimate[year], e => stock.Ssb(year, e.Numbers, e.F));
            Check(fit[SeriesKind.MeanF].Se[year] / fit[SeriesKind.MeanF].Estimate[year], e => e.F.InYear(year).Average());
        }

        ParameterEstimate alpha = fit[new Parameter(ParameterKind.Alpha)];
        Check(alpha.Se / alpha.Estimate, e => e.ValueOf(alpha.Parameter));
        Fan narrow = plain.Advice.Projection.Policies[0].Fans[0];
        Fan wide = Advise("projection = { replicates = 1000, starting_states = \"joint-draws\" }").Advice.Projection.Policies[0].Fans[0];
        Assert.True(wide.P95[0] / wide.P05[0] > 1.3 * narrow.P95[0] / narrow.P05[0]);
        Assert.InRange(wide.Mean[2] / wide.Median[2], 1, 1.2);

        void Check(double se, Func<Estimates, double> valueOf) =>
            Expect.Close(se, draws.Select(e => Math.Log(valueOf(e))).StandardDeviation(), 0.05);
    }

    [Fact]
    public void Bias_corrected_advice_starts_from_numbers_that_add_up_to_the_corrected_series()
    {
        ScenarioResult result = Advise("current.values = \"bias-corrected\"");

        (Estimates corrected, Stock stock) = (result.Advice.Reference.Corrected, result.Scenario.Stock);

        Expect.Close(
            result.Fit[SeriesKind.Ssb].BiasCorrected,
            Enumerable.Range(0, 53).Select(y => stock.Ssb(y, corrected.Numbers, corrected.F)),
            1e-6);
        Expect.Close(result.Fit[SeriesKind.MeanF].BiasCorrected[50..].Average(), result.Advice.Reference.CurrentF.Average(), 1e-6);
        Assert.Equal(result.Fit[SeriesKind.Ssb].BiasCorrected[52], result.Advice.Reference.Status[StatusQuantity.Ssb].Latest);
    }

    [Fact]
    public void Status_and_the_Kobe_trajectory_follow_their_definitions()
    {
        ScenarioResult result = Advise("data.years = \"1970-2023\"\ncurrent = { f_years = 2022, biology_years = \"2018-2022\" }");
        (ReferenceOutcome reference, double[] ssb) = (result.Advice.Reference, result.Fit[SeriesKind.Ssb].Estimate[..53]);

        StatusRow row = reference.Status[StatusQuantity.Ssb];

        double[] sorted = [.. ssb.Order()];
        Assert.Equal((ssb[52], ssb[52]), (row.Latest, row.Current));
        Assert.Equal([sorted[0], sorted[13], sorted[26], sorted[39], sorted[52]], row.Historical);
        Assert.Equal(ssb[48..].Order(), row.Recent);
        Expect.Close(
            [1 / reference.Points.Msy.F, ssb[52] / reference.Points.Msy.Ssb],
            [reference.Status.FOverMsy[52], reference.Status.SsbOverMsy[52]],
            1e-9);
        Assert.Equal(
            ["1970-1979", "1980-1989", "1990-1999", "2000-2009", "2010-2019", "2020-2022"], reference.Decades.Select(d => $"{d.Years}"));
        Assert.Equal(
            reference.ByYear[50..].Average(year => year.Spr0), reference.Decades[^1].Points.Spr0, tolerance: 0.01 * reference.Points.Spr0);
    }

    [Fact]
    public void Future_biology_is_resampled_or_follows_abundance()
    {
        ScenarioResult mean = Advise("projection = { replicates = 0, biology_years = 1975 }");
        (Stock stock, Fit fit) = (mean.Scenario.Stock, mean.Fit);
        double other = Advise("projection = { replicates = 0, biology_years = 1976 }").Advice.Projection.Policies[0].Fans[0].Mean[0];

        Fan resampled = Advise(
            "projection = { survival_error = false, replicates = 99, biology = \"resampled\", biology_years = \"1975-1976\" }")
                .Advice.Projection.Policies[0].Fans[0];
        ScenarioResult dense = Advise("projection = { replicates = 0, biology = \"density-dependent\" }");

        Expect.Close(
            new[] { mean.Advice.Projection.Policies[0].Fans[0].Mean[0], other }.Order(), [resampled.P05[0], resampled.P95[0]], 1e-12);
        Estimates ahead = mean.Scenario.Fitted.Model.Forecast(sandbox.Replace("1970-2022", "1970-2023").Read()[0].Stock, fit.Estimates());
        double[] x = [.. Enumerable.Range(0, 54).Select(y => Math.Log(ahead.Numbers.InYear(y).Skip(1).Sum()))];
        double ssb =
            Enumerable.Range(1, 6).Sum(a => ahead.Numbers[a, 53] * Predict(stock.Weight.AtAge(a)) * Predict(stock.Maturity.AtAge(a)));
        Expect.Close(ssb, dense.Advice.Projection.Policies[0].Fans[0].Mean[0], 1e-10);

        double Predict(double[] y) => new PlainLine([.. Enumerable.Range(0, 53)], latest: 52, t => x[t], t => y[t]).At(x[53], yearsOn: 1);
    }

    [Fact]
    public void An_environmental_series_that_is_the_residuals_explains_them_all()
    {
        AdviceResult plain = Advise("projection = { replicates = 0, last_year = 2023 }").Advice;
        double[] residuals = plain.Reference.Recruitment.History.Residuals(plain.Reference.Recruitment.Curve);
        File.WriteAllText(
            sandbox["sea.csv"],
            $"x,{string.Join(',', Enumerable.Range(1970, 54))}\nsst,{string.Join(',', residuals.Append(1).Select(d => 15 + 2 * d))}\n");

        AdviceResult driven =
            Advise("projection = { replicates = 0, last_year = 2023, recruitment.environment.file = \"sea.csv\" }").Advice;

        Expect.Close([0.5, 0], [driven.Assumptions.EnvironmentEffect, driven.Assumptions.RecruitmentSd], 1e-9, 1e-6);
        Expect.Close(
            Math.Exp(1 - residuals.Mean()), driven.Projection.Policies[0].Fans[2].Mean[0] / plain.Projection.Policies[0].Fans[2]
                .Mean[0], 1e-9);
    }

    [Fact]
    public void What_does_not_exist_is_said_and_the_rest_is_still_given()
    {
        ScenarioResult result = Advise(
            "model.fixed.beta = 0\nprojection = "
                + "{ replicates = 16, policy = { a = { f = \"fmsy\" }, b = { f = 1 } }, largest_catch = { level = 1e12, risk = 0.1 } }");

        string said = string.Join('\n', result.Warnings().Select(warning => warning.Problem));

        Assert.All(
            ["no Fmax", "no density dependence", "Policy a was not projected. fmsy does not exist", "even if the fishery is closed"],
            text => Assert.Contains(text, said));
        Assert.Equal(
            (double.NaN, double.NaN), (result.Advice.Reference.Points.Msy.Yield, result.Advice.Projection.Policies[1].Above[1][0]));
        Assert.InRange(result.Advice.Projection.Policies[1].Above[0][^1], 0, 1);
    }

    [Fact]
    public void Pooling_weights_the_scenarios_and_says_what_it_left_out()
    {
        sandbox.WithScenarios("""
            [projection]
            replicates = 200
            [scenario.a]
            weight = 1
            [scenario.b]
            weight = 3
            current.f_years = 2000
            [grid.x.one]
            weight = 2
            [grid.x.two]
            weight = 1
            """);
        ScenarioResult[] results = [.. sandbox.Read().Select(scenario => Planning.Finish(scenario))];
        var pool = new Pool();

        foreach (ScenarioResult result in results[..3].Append(results[3] with { Advice = null })) pool.Add(result);

        double[][] p = [.. results.Select(result => result.Advice.Projection.Policies[0].Above[0])];
        Expect.Close(p[0].Select((_, y) => (2 * p[0][y] + p[1][y] + 6 * p[2][y]) / 9), pool.Rows.First().Probability, 1e-12);
        Assert.NotEqual(p[0], p[2]);
        Assert.Equal(("b+two", 0.75), (pool.LeftOut.Single(), pool.Rows.First().WeightUsed));
    }

    /// <summary>The result also passes a silo's check, and survives the codec.</summary>
    private ScenarioResult Advise(string settings)
    {
        File.WriteAllText(sandbox.Study, File.ReadAllText(sandbox.Study).Split("[scenario.")[0] + Base + settings);
        Scenario scenario = sandbox.Read().Single();
        Assert.Null(ScenarioCheck.Problem(scenario));
        return Codec.Decode<ScenarioResult>(Codec.Encode(Planning.Finish(scenario)));
    }
}
