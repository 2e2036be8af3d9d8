using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Real ICES stocks against the R package stockassessment, from the default start.</summary>
public sealed class IcesReferenceTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData("nscod"), InlineData("nsher"), InlineData("neamack"), InlineData("bluefin")]
    [InlineData("nscod-qpow-predvar"), InlineData("nsher-ricker"), InlineData("nsher-bevholt")]
    public void The_fit_and_its_peels_match_the_reference(string name)
    {
        JsonNode expected = Reference(name), peels = expected["retrospective"];
        ScenarioResult result = Planning.Finish(Read(name, $"diagnostics.retrospective = {(peels is null ? 0 : 5)}"));
        Fit fit = result.Fit;

        Assert.True(result.Converged);
        Assert.Equal((int)expected["nParameters"], fit.EstimatedParameters);
        Expect.Close(expected["nll"].Number(), fit.Nll, 0, absolute: 2e-5);
        Expect.Close(
            expected["logNByYearAndAge"].Matrix().SelectMany(year => year.Select(Math.Exp)),
            Enumerable.Range(0, fit.F.Years).SelectMany(fit.Numbers.InYear),
            5e-4);
        Expect.Close(
            expected["parameters"].AsObject().Where(p => p.Key != "rec_pars").SelectMany(p => p.Value["estimate"].Numbers()).Order(),
            fit.Parameters.Where(p => double.IsFinite(p.Se) && p.Parameter.Kind is not (ParameterKind.Alpha or ParameterKind.Beta))
                .Select(p => p.Parameter.Link(p.Estimate)).Order(),
            0,
            absolute: 5e-3);
        (string, SeriesKind)[] series = [("ssb", SeriesKind.Ssb), ("fbar", SeriesKind.MeanF), ("recruitment", SeriesKind.Recruitment)];
        foreach ((string key, SeriesKind kind) in series)
        {
            Expect.Close(expected[key]["estimate"].Numbers(), fit[kind].Estimate, 5e-4, what: key);
            Expect.Close(expected[key]["seLog"].Numbers(), fit[kind].Se.Zip(fit[kind].Estimate, (se, x) => se / x), 0.02, what: key);
            if (peels is null) continue;
            double rho = result.Retrospective.MohnRho[Retrospective.Quantities.ToList().IndexOf(kind)];
            Expect.Close(peels["mohnsRho"][key].Number(), rho, 0, absolute: 1e-3);
        }

        foreach ((JsonNode peel, Peel ours) in peels?["peels"].AsArray().Zip(result.Retrospective.Peels) ?? [])
        {
            Assert.Equal((int)peel["lastYear"], ours.LastYear);
            if ((bool)peel["hessianPositiveDefinite"]) Expect.Close(peel["nll"].Number(), ours.Refit.Nll, 0, absolute: 2e-5);
        }
    }

    [Theory, InlineData("wbss"), InlineData("wbss-independent"), InlineData("nscodcov"), InlineData("nssher")]
    [InlineData("nscodbio-sw"), InlineData("nscodbio-swplus"), InlineData("nscodnoisy")]
    [InlineData("nscodbio-swcwmo", "maturity_precision"), InlineData("nscodbio", "maturity_precision", "biology_error")]
    [InlineData("neamacktags"), InlineData("neamacktags2"), InlineData("nscod-us"), InlineData("nscod-xtrasd"), InlineData("nscodidx")]
    [InlineData("nscod-constrec"), InlineData("nscod-hockey"), InlineData("nscod-ar1rec"), InlineData("nscod-fracmix")]
    [InlineData("nscod-alnar"), InlineData("nscod-initstate")]
    public void The_fit_of_each_further_option_matches_the_reference(string name, params string[] atBoundary) =>
        MatchesReference(name, Planning.Finish(Read(name)).Fit, atBoundary);

    /// <summary>
    /// The reference is a shallow local optimum, where a plain descent from nearby ends. A whole search finds a better one, where the
    /// second fleet's F does not move.
    /// </summary>
    [Fact]
    public void The_summed_herring_fleets_have_the_references_optimum_and_a_lower_one()
    {
        Scenario free = Read("wbsssum"), held = Read("wbsssum", "model.fixed.'f_sd[fleet2:0-8]' = 0.2");
        using var fitter = new SamFitter(free.Stock, (SamSettings)free.Model, CancellationToken.None);
        using var search = new LikelihoodSearch(fitter.Searched, fitter.Start.Axes, CancellationToken.None);

        Optimum local = search.Polish(search.Descend(fitter.Start.At(Planning.Finish(held).Fit.Estimates().Parameters)));
        Fit best = Planning.Finish(free).Fit;

        MatchesReference("wbsssum", fitter.FitAt(local), atBoundary: []);
        Assert.True(best.Convergence.Converged);
        Assert.True(best.Nll < Reference("wbsssum")["nll"].Number() - 0.5);
        Assert.Equal(ParameterStatus.AtLowerBoundary, best[new Parameter(ParameterKind.FSd, Owner: 1)].Status);
    }

    [Fact]
    public void Biology_that_feeds_nothing_does_not_widen_the_band()
    {
        Assert.Equal(Band("nscod"), Band("nscodbio-swcwmo"));
        Assert.True(Band("nscodnoisy") > Band("nscod"));

        int Band(string name)
        {
            Scenario scenario = Read(name);
            using var fitter = new SamFitter(scenario.Stock, (SamSettings)scenario.Model, CancellationToken.None);
            return CompiledSam.For(fitter.Structure).Model.HalfBandwidth;
        }
    }

    [Fact]
    public void Plain_tables_and_study_keys_give_the_fit_of_a_model_cfg()
    {
        Scenario ices = Read("nscod-qpow-predvar");
        Stock stock = ices.Stock;
        string[] ages = [.. stock.Ages.Values().Select(age => $"{age}")];
        Write("catch.csv", ages, stock.Catch.Rows());
        Write("weight.csv", ages, stock.Weight.Rows());
        Write("maturity.csv", ages, stock.Maturity.Rows());
        Write("m.csv", ages, stock.NaturalMortality.Rows());
        Write("q1.csv", ages, stock.Indices[..5].Select(index => index.Values));
        Write("indices.csv", [.. ages.Select(age => $"q3:{age}")], stock.Indices[5..].Select(index => index.Values));
        File.WriteAllText(sandbox.Study, $$"""
            [data]
            catch = "catch.csv"
            weight = "weight.csv"
            maturity = "maturity.csv"
            natural_mortality = "m.csv"
            indices = "indices.csv"
            mean_f_ages = "2-4"
            [index]
            q1 = { measures = "numbers", by_age = true, ages = "1-5", timing = 0.125, sd_ages = [1, "2-5"], file = "q1.csv" }
            q3 = { measures = "numbers", by_age = true, ages = "1-4", timing = 0.625, sd_ages = [1, "2-4"] }
            [model]
            f_states = [0, 1, 2, 3, 4, 5]
            f_sd = [1, "2-6"]
            f_correlation_signed = true
            catch_variance_link = true
            catch_scale = [{{string.Join(", ", Enumerable.Range(1993, 12))}}, { years = 2005, ages = "1-6" }]
            fixed = { "power[q1:1]" = "estimate", "power[q3:1]" = "estimate" }
            tied = { "power[q1:2]" = "power[q1:1]" }
            """);

        Fit fit = Planning.Finish(sandbox.Read()[0]).Fit;

        Expect.Close(Reference("nscod-qpow-predvar")["nll"].Number(), fit.Nll, 0, absolute: 2e-5);
        Expect.Close(Reference("nscod-qpow-predvar")["fbar"]["estimate"].Numbers(), fit[SeriesKind.MeanF].Estimate, 5e-4);

        void Write(string name, string[] labels, IEnumerable<double[]> rows) => File.WriteAllLines(sandbox[name], rows
            .Zip(labels, (row, label) => $"{label},{string.Join(',', row.Select(x => double.IsNaN(x) ? "" : $"{x:R}"))}")
            .Prepend($"age,{string.Join(',', stock.Years.Values())}"));
    }

    /// <summary>Mackerel spawns late, has its own catch weights, a range of Fbar, a survey-only last year and correlated errors.</summary>
    [Fact]
    public async Task Diagnostics_advice_and_report_work_on_an_ICES_stock()
    {
        Stock stock = Read("neamack", """
            diagnostics = { jitter = 2, leave_one_out = true, one_step_ahead = true, retrospective = 1 }
            current = { f_years = 2015, biology_years = 2015 }
            projection = { last_year = 2018, replicates = 0, policy.now = { f = 1 } }
            """).Stock;

        await sandbox.ResultsAsync("out");

        JsonNode result = sandbox.Json("out/results.json")["scenarios"]["base"];
        (double[][] n, double[][] f) = (result["numbers"].Matrix(), result["f"].Matrix());
        Assert.All(result["jitter"]["nll"].Numbers(), nll => Expect.Close(Reference("neamack")["nll"].Number(), nll, 0, absolute: 1e-3));
        Assert.Equal(["SSB-egg-based-survey", "R-idx(sqrt transf)", "Swept-idx"], result["leave_one_out"].AsObject().Select(p => p.Key));
        Expect.Close(1, result["one_step_ahead"]["tests"]["catch"]["sd"].Number(), 0.15);
        Assert.Equal("ices", (string)result["retrospective"]["convention"]);
        Assert.Contains("the ICES convention", File.ReadAllText(sandbox["out/report.html"]));
        Assert.Equal(0, (await Child.ChubAsync(["report", sandbox["out"]])).Status);

        // By hand, with the biology and F of 2015: SSB per recruit without fishing, and then SSB and catch in 2016.
        const int y = 35;
        (double alive, double spr0, double ssb, double caught) = (1, 0, 0, 0);
        for (int a = 0; a <= 12; a++)
        {
            (double m, double z) = (stock.NaturalMortality[a, y], stock.NaturalMortality[a, y] + f[a][y]);
            double spawning = stock.Weight[a, y] * stock.Maturity[a, y] * Math.Exp(-m * stock.MBeforeSpawning[a, y]);
            spr0 += alive * spawning / (a == 12 ? 1 - Math.Exp(-m) : 1);
            alive *= Math.Exp(-m);
            ssb += n[a][y + 1] * spawning * Math.Exp(-f[a][y] * stock.FBeforeSpawning[a, y]);
            caught += n[a][y + 1] * f[a][y] / z * (1 - Math.Exp(-z)) * stock.CatchWeight[a, y];
        }

        JsonNode projected = result["projection"]["policies"]["now"];
        Expect.Close(spr0, result["reference_points"]["spr0"].Number(), 1e-9);
        Expect.Close([ssb, caught], [projected["ssb"]["median"][0].Number(), projected["catch"]["median"][0].Number()], 1e-8);
        Expect.Close(Reference("neamack")["fbar"]["estimate"][y].Number(), projected["mean_f"]["median"][0].Number(), 5e-4);
    }

    private static void MatchesReference(string name, Fit fit, string[] atBoundary)
    {
        JsonNode expected = Reference(name);
        Assert.True(fit.Convergence.Converged);
        Assert.Equal((int)expected["nParameters"], fit.EstimatedParameters);
        Expect.Close(expected["nll"].Number(), fit.Nll, 0, absolute: 2e-5);
        Assert.Equal(
            atBoundary,
            fit.Parameters.Where(p => p.Status is ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary)
                .Select(p => p.Parameter.Kind.Key()));
        Same(expected["ssb"], fit[SeriesKind.Ssb]);
        Same(expected["fbar"], fit[SeriesKind.MeanF]);
        Same(expected["recruitment"], fit[SeriesKind.Recruitment]);
        Same(expected["catch"], fit[SeriesKind.Catch]);
        Same(expected["landings"], fit.Landings ?? fit[SeriesKind.Catch]);
        Assert.Equal(expected["catchByFleet"]?.AsArray().Count ?? 0, fit.Fleets.Length);
        foreach ((int f, FleetSeries fleet) in fit.Fleets.Index())
        {
            Same(expected["catchByFleet"][f], fleet.Catch);
            Expect.Close(expected["fbarByFleet"][f].Numbers(), fleet.MeanF.Estimate, 5e-4);
        }

        // Catch and landings end with the catch data.
        static void Same(JsonNode theirs, Series ours)
        {
            double[] estimates = theirs["estimate"].Numbers();
            Expect.Close(estimates, ours.Estimate[..estimates.Length], 5e-4, what: theirs.GetPath());
            Expect.Close(theirs["seLog"].Numbers(), estimates.Zip(ours.Se, (x, se) => se / x), 0.02, what: $"SE of {theirs.GetPath()}");
        }
    }

    private static JsonNode Reference(string name) => IcesReferences.Expected(name);

    private Scenario Read(string name, string more = "") => sandbox.ReadIces(name, more);
}
