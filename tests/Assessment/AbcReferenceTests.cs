using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Tests.Assessment;

/// <summary>frasyr's stock-recruit fits, MSY and β tables, each from a finished VPA and a study file.</summary>
public sealed class AbcReferenceTests : IDisposable
{
    private const string Finished = "model.kind = 'finished-vpa'\ndata.numbers_at_age = 'naa.csv'\ndata.f_at_age = 'faa.csv'\n"
        + "data.weight = 'weight.csv'\ndata.maturity = 'maturity.csv'\n";

    private static readonly (string Theirs, string Ours)[] Points = [("msy", "msy"), ("pgy_60", "limit"), ("pgy_10", "ban")];

    private static readonly (string Theirs, string Ours)[] Parameters =
        [("a", "alpha"), ("b", "beta"), ("sigma", "sd"), ("laplace_scale", "laplace_scale")];

    private readonly VpaStudy study = new(1970);

    public void Dispose() => study.Dispose();

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void Every_stock_recruit_fit_is_frasyrs_global_optimum() => ReferenceFiles.Each("abc/stock-recruit", 10, file =>
    {
        (JsonNode settings, JsonNode expected, JsonNode tolerance) = (file["settings"], file["expected"], file["tolerance"]);
        double[] ssb = file["inputs"]["ssb"].Numbers(), ones = [.. ssb.Select(_ => 1.0)];
        study.With("naa", [file["inputs"]["recruitment"].Numbers(), ssb]).With("faa", [ones, ones]).With("weight", [ones, ones])
            .With("maturity", [new double[ssb.Length], ones]);
        string separate =
            settings["separate"]?.ToJsonString().Replace("\"a\"", "'alpha'").Replace("\"b\"", "'beta'").Replace("sigma", "sd");

        JsonNode found = study.Results(
            $"{Finished}data.natural_mortality = 0.4\n[reference_points]\nstock_recruit = '{CurveOf(settings)}'\n"
            + $"stock_recruit_method = '{((string)settings["error"] == "laplace" ? "least-absolute" : "least-squares")}'\n"
            + $"stock_recruit_leave_out = {settings["excluded_years"].ToJsonString()}\n"
            + (separate is null ? "" : $"regimes = {{ starts = {settings["regime_starts"].ToJsonString()}, separate = {separate}, "
                + $"of_periods = {settings["regime_of_each_period"].ToJsonString()} }}"))["stock_recruit"];

        (string name, JsonNode fit) = ((string)file["name"], found["fits"][CurveOf(settings)]);
        (double relative, double ofNll) =
            (tolerance["parameters_relative"].Number(), tolerance["negative_log_likelihood_absolute"].Number());
        Expect.Close(expected["negative_log_likelihood"].Number(), fit["nll"].Number(), 0, ofNll, name);
        Assert.All(["aic", "aicc", "bic"], key => Expect.Close(expected[key].Number(), fit[key].Number(), 0, 2 * ofNll, $"{name} {key}"));
        foreach ((string theirs, string ours) in Parameters)
        {
            if (expected[theirs] is not { } value) continue;
            Expect.Close(value is JsonArray ? value.Numbers() : [value.Number()], OfRegimes(ours), relative, 0, $"{name} {theirs}");
        }

        Expect.Close(expected["residuals"].Numbers(), found["residuals"].Numbers(), 0, tolerance["residuals_absolute"].Number(), name);
        Assert.Equal(settings["years_counted"].Number(), OfRegimes("years_fitted").Sum());
        double[] flat = [.. OfRegimes("lowest_beta"), .. OfRegimes("highest_beta")];
        if (expected["b_range"] is { } range) Expect.Close(range.Numbers(), flat, relative);

        double[] OfRegimes(string key) => [.. found["regimes"].AsObject().Select(regime => regime.Value[key].Number())];
    });

    [Fact]
    public void There_are_only_the_seven_projections_below() => ReferenceFiles.Each("abc/projection", 7, file => Assert.Matches(
        "^(msy-(stochastic|deterministic-(hockey-stick|catch-weights))|beta-(deterministic|given-deviations|lognormal|backward))$",
        (string)file["name"]));

    [Theory, InlineData("msy-deterministic-hockey-stick"), InlineData("msy-deterministic-catch-weights")]
    public void MSY_and_its_shares_without_error_are_frasyrs(string name)
    {
        JsonNode file = Read($"projection/{name}");

        JsonNode abc = study.Results($"{StockOf(file)}abc.replicates = 0")["abc"], points = abc["msy_run"]["points"];

        foreach ((string theirs, string ours) in Points.Append(("unfished", "unfished")))
        {
            foreach ((string key, JsonNode value) in file["expected"][theirs].AsObject())
            {
                Expect.Close(value.Number(), points[ours][key.Split('_')[0]].Number(), file["tolerance"]["relative"].Number(), 0, theirs);
            }
        }

        Assert.Equal(Points.Select(point => points[point.Ours]["ssb"].Number()),
            "target limit ban".Split(' ').Select(key => abc[key].Number()));
    }

    /// <summary>With a quarter of the replicates of the reference, the run has twice its errors.</summary>
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void Stochastic_MSY_and_its_shares_are_frasyrs()
    {
        JsonNode file = Read("projection/msy-stochastic"), expected = file["expected"];
        string stock = StockOf(file);

        ScenarioResult result = study.Run($"{stock}abc = {{ msy_replicates = 2500, replicates = 100 }}");

        JsonNode run = Json(result)["abc"]["msy_run"];
        foreach ((string theirs, string ours) in Points.Append(("unfished", "unfished")))
        {
            foreach ((string key, JsonNode value) in expected[theirs].AsObject())
            {
                double se = value["se"].Number();
                Within(value["value"].Number(), se, run["points"][ours][key.Split('_')[0]].Number(), 2 * se, $"{theirs} {key}");
            }
        }

        Assert.InRange(run["fmsy_se"].Number() / 2 / expected["msy"]["f_multiplier"]["se"].Number(), 0.5, 2);
        Assert.Contains(result.Warnings(), warning => warning.Problem.Contains("at the ban level. Such a level is no equilibrium"));
        foreach (JsonNode given in expected["at_given_f_multiplier"].AsArray())
        {
            JsonNode row = study.Results($"{stock}abc = {{ fmsy = {given["f_multiplier"]}, target = 0, limit = 0, ban = 0, beta = 1, "
                + "betas = [], first_year = 2023, last_year = 2122, replicates = 2500 }")["abc"]["betas"]["1"];
            Assert.All(["ssb", "catch"], key => Within(
                given[$"{key}_mean"]["value"].Number(), given[$"{key}_mean"]["se"].Number(),
                row[key].Numbers()[^1], row[$"{key}_se"].Numbers()[^1]));
        }
    }

    [Theory, InlineData("beta-deterministic"), InlineData("beta-given-deviations")]
    public void The_exact_beta_tables_are_frasyrs(string name)
    {
        JsonNode file = Read($"projection/{name}"), tolerance = file["tolerance"];
        double[][] deviations = file["inputs"]["deviations"]?.Matrix();

        JsonNode abc = Json(Planning.Finish(study.Read(TablesOf(file)), WithGivenDeviations))["abc"];

        foreach ((string key, double[][] found, _) in Tables(file, abc))
        {
            bool isShare = key.StartsWith("probability", StringComparison.Ordinal);
            Expect.Close(
                file["expected"][key].Matrix().SelectMany(row => row),
                found.SelectMany(row => row),
                isShare ? 0 : tolerance["relative"].Number(),
                isShare ? tolerance["probabilities_absolute"].Number() : 0,
                key);
        }

        Expect.Close(file["expected"]["abc_2024_at_beta_0.8"].Number(), abc["catch"].Number(), tolerance["relative"].Number());

        Outcome WithGivenDeviations(WorkUnit unit)
        {
            if (deviations is null || unit is not ProjectionUnit batch) return null;
            Outlook usual = batch.Origin.Open(0, [], CancellationToken.None)(0);
            var given =
                new GivenOrigin([.. deviations.Select(d => usual with { Errors = usual.Errors with { RecruitmentSd = 0, Added = d } })]);
            return (batch with { Origin = given }).Run(CancellationToken.None);
        }
    }

    [Theory, InlineData("beta-lognormal"), InlineData("beta-backward"), Trait(Speed.Name, Speed.Slow)]
    public void The_random_beta_tables_are_frasyrs(string name)
    {
        JsonNode file = Read($"projection/{name}"), expected = file["expected"];
        string errors = name == "beta-backward" ? "\n[projection]\nreplicates = 8\nrecruitment.error = 'backward'\nlast_year = 2034" : "";

        JsonNode abc = study.Results(TablesOf(file) + errors)["abc"];

        foreach ((string key, double[][] found, double[][] se) in Tables(file, abc))
        {
            (double[][] value, double[][] theirs) = (expected[key]["value"].Matrix(), expected[key]["se"].Matrix());
            foreach ((int b, int y) in Enumerable.Range(0, value.Length).SelectMany(b => value[b].Select((_, y) => (b, y))))
            {
                // F has no spread until a replicate falls below the limit, which may happen a year sooner in one run than in the other.
                if (theirs[b][y] > 0) Within(value[b][y], theirs[b][y], found[b][y], se[b][y], $"{key} {b} {y}");
                else if (key[0..4] == "prob") Expect.Close(value[b][y], found[b][y], 0, 0.002, $"{key} {b} {y}");
                else if (se[b][y] > 0) Within(value[b][y], 0, found[b][y], se[b][y], $"{key} {b} {y}");
                else Expect.Close(value[b][y], found[b][y], 1e-6, 0, $"{key} {b} {y}");
            }
        }

        JsonNode line = expected["abc_2024_at_beta_0.8"];
        Within(line["value"].Number(), line["se"].Number(), abc["catch"].Number(), abc["se"].Number());
        Expect.Close(line["se"].Number(), abc["se"].Number(), 0.25);
    }

    [Fact]
    public void Backward_resampling_has_the_exact_mean_in_each_year()
    {
        const int replicates = 40_000;
        JsonNode file = Read("projection/beta-backward");
        var errors = new ProcessErrors(0, 0, 0, []) { Resampled = file["inputs"]["residuals"].Numbers(), BlockYears = 5 };
        double[] exact = file["expected"]["exact_mean_recruitment_factor"].Numbers();
        var random = new ChubMackerel.Numerics.Randomness.RandomStream(1, "backward", 0);

        double[][] factors = [.. Enumerable.Range(0, replicates).Select(_ => new BackwardBlocks(errors.Resampled, 5, random))
            .Select(blocks => exact.Select(_ => Math.Exp(blocks.Next() - file["expected"]["log_bias_correction"].Number())).ToArray())];

        Expect.Close(file["expected"]["log_bias_correction"].Number(), errors.LogMeanFactor(), 1e-6);
        foreach ((int y, double mean) in exact.Index())
        {
            double se = Math.Sqrt(factors.Average(row => Math.Pow(row[y] - mean, 2)) / replicates);
            Within(mean, 0, factors.Average(row => row[y]), se);
        }
    }

    private static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Repository.Shared($"reference/abc/{name}.json")));

    private static JsonNode Json(ScenarioResult result) =>
        JsonNode.Parse(ResultChecks.TextOf(result))["scenarios"].AsObject().Single().Value;

    private static string CurveOf(JsonNode settings) =>
        (string)settings["curve"] is var formula && formula.Contains("min") ? "hockey-stick"
        : formula.Contains("exp") ? "ricker" : "beverton-holt";

    private static void Within(double expected, double theirSe, double found, double ourSe, string what = "") =>
        Expect.Close(expected, found, 0, 4 * double.Hypot(theirSe, ourSe), what);

    /// <summary>The plus group's F follows from mean F, by the pattern of current F in 2023 and of Fmsy after it.</summary>
    private static IEnumerable<(string Key, double[][] Values, double[][] Se)> Tables(JsonNode file, JsonNode abc)
    {
        double[][] Of(string key) => [.. file["settings"]["betas"].Numbers().Select(beta => abc["betas"][$"{beta}"][key].Numbers())];
        double Ratio(int y) => file["inputs"][y == 0 ? "fcur" : "fmsy"].Numbers() is var f ? f[^1] / f.Average() : 0;
        double[][] OfPlusGroup(string key) => [.. Of(key).Select(row => row.Select((f, y) => f * Ratio(y)).ToArray())];
        yield return ("catch_mean", Of("catch"), Of("catch_se"));
        yield return ("ssb_mean", Of("ssb"), Of("ssb_se"));
        yield return ("plus_group_f_mean", OfPlusGroup("mean_f"), OfPlusGroup("mean_f_se"));
        foreach (string level in new[] { "target", "limit", "ban" })
        {
            double[][] p = Of($"above_{level}");
            yield return ($"probability_above_{level}", p,
                [.. p.Select(row => row.Select(share => Math.Sqrt(share * (1 - share) / abc["replicates"].Number())).ToArray())]);
        }
    }

    private string TablesOf(JsonNode file)
    {
        JsonNode s = file["settings"];
        return StockOf(file) + (file["inputs"]["deviations"] is null ? "" : "projection = { replicates = 0, last_year = 2034, "
                + "recruitment.mean_corrected = false }\n")
            + $"[abc]\nbetas = {s["betas"].ToJsonString()}\nknown_catch.2023 = {s["catch_2023"]}\nreplicates = {s["replicates"] ?? 0}\n"
            + $"fmsy = {file["inputs"]["fmsy"].ToJsonString()}\n"
            + $"target = {s["ssb_target"]}\nlimit = {s["ssb_limit"]}\nban = {s["ssb_ban"]}\n";
    }

    /// <summary>
    /// A history with the SSB and recruits to which the file's curve was fitted. Its last year is the file's 2022, and the others have
    /// current F and the future's biology.
    /// </summary>
    private string StockOf(JsonNode file)
    {
        JsonNode inputs = file["inputs"], series = Read("stock-recruit/l1-hockey-stick")["inputs"];
        double[] ssb = series["ssb"].Numbers(), recruits = series["recruitment"].Numbers(), n = inputs["numbers_2022"].Numbers();
        (JsonNode curve, bool isBent) = (inputs["stock_recruit"], CurveOf(inputs["stock_recruit"]) == "beverton-holt");

        // That series did not give the Beverton-Holt curve, so pairs of years are set equally far above and below it.
        for (int y = 0; isBent && y < ssb.Length - 1; y++)
        {
            ssb[y] = ssb[y / 2 * 2];
            recruits[y] = curve["a"].Number() * ssb[y] / (1 + curve["b"].Number() * ssb[y]) * Math.Exp(y % 2 - 0.5);
        }

        double[][] weight = ByAge("future_weight", "weight_2022"), maturity = ByAge("future_maturity", "maturity_2022");
        double[] scale = [.. ssb.Select((total, y) => total / n.Select((fish, a) => fish * weight[a][y] * maturity[a][y]).Sum())];
        study.With("naa", n.Select((fish, a) => a == 0 ? recruits : [.. scale.Select(factor => factor * fish)]))
            .With("faa", ByAge("fcur", "f_2022")).With("weight", weight).With("maturity", maturity)
            .With("caught", ByAge(inputs["future_catch_weight"] is null ? "future_weight" : "future_catch_weight", "weight_2022"));
        return $"{Finished}data.catch_weight = 'caught.csv'\ndata.natural_mortality = {inputs["natural_mortality"].ToJsonString()}\n"
            + "current = { f_years = 2021, biology_years = 2021 }\n"
            + $"reference_points = {{ catch_equation = '{file["settings"]["catch_equation"]}', "
            + $"stock_recruit = '{CurveOf(curve)}', stock_recruit_years = '1970-{(isBent ? 2021 : 2022)}' }}\n";

        double[][] ByAge(string earlier, string last) =>
            [.. inputs[earlier].Numbers().Zip(inputs[last].Numbers(), (a, b) => Enumerable.Repeat(a, ssb.Length - 1).Append(b).ToArray())];
    }
}
