using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Studies;

/// <summary>The reference material's studies that once gave a wrong number. The right values are those that it gives with each.</summary>
public sealed class AdviceFaultTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Average_F_is_weighted_by_the_catch_in_weight() => Expect.Close(
        [0.337, 0.317, 0.380, 0.369, 0.254],
        Run("average-f")["base"]["status"]["performance"].AsArray()
            .Where(measure => (string)measure["measure"] == "catch_weighted_f").Select(measure => measure["value"].Number()),
        relative: 0,
        absolute: 0.0005);

    [Fact]
    public void A_break_near_the_edge_warns_and_the_headline_does_not_rest_on_it()
    {
        const string byMsy = "[report]\nreference_points = ['msy']";
        Assert.Contains("breaks at the highest SSB fitted or near it", Said(Run("break-near-edge", byMsy)["base"]));

        string headline = Folders.Report(sandbox["out"]).Items.Select(item => item.Exhibit).OfType<Prose>().First().Paragraphs[0];
        Assert.Contains("not judged against MSY", headline);
        Assert.DoesNotContain("times SSBmsy", headline);
    }

    [Fact]
    public void Density_dependent_biology_starts_from_the_last_observed()
    {
        JsonNode scenario = Run("density-jump", "[scenario.path]\nprojection = { biology = 'density-dependent', replicates = 0 }")["path"];
        Scenario read = StudyFile.Read(sandbox["fault.toml"]).Scenarios().Last();
        JsonNode lines = scenario["projection"]["assumptions"]["density_dependence"];
        (double[][] n, double[][] f) = (scenario["numbers"].Matrix(), scenario["f"].Matrix());
        double[] survivors = [.. Enumerable.Range(0, 7).Select(a => n[a][52] * Math.Exp(-f[a][52] - read.Stock.NaturalMortality[a, 52]))];
        double before = Math.Log(n[1..].Sum(age => age[52])), after = Math.Log(survivors.Sum());

        double ssb = survivors
            .Select((fish, a) => fish * Next("weight", read.Stock.Weight, a + 1) * Next("maturity", read.Stock.Maturity, a + 1)).Sum();

        Expect.Close(ssb, scenario["projection"]["policies"]["current-f"]["ssb"]["mean"][0].Number(), 1e-8);
        Assert.InRange(ssb, 425_000, 600_000);

        double Next(string name, ChubMackerel.Assessment.Stocks.AgeYearTable table, int age)
        {
            age = Math.Min(age, 6);
            double Line(double x) => lines[name]["intercept"][age].Number() + lines[name]["slope"][age].Number() * x;
            double next = Line(after) + lines[name]["persistence"][age].Number() * (table[age, 52] - Line(before));
            return Math.Clamp(next, table.AtAge(age).Min(), table.AtAge(age).Max());
        }
    }

    [Fact]
    public void Fmsy_near_Fcrash_warns_and_names_the_alternatives() =>
        Assert.Matches("Fmsy is 0.98 of Fcrash.*stochastic MSY, F%SPR and F0.1", Said(Run("fmsy-is-fcrash")["base"]));

    [Fact]
    public void Each_drawn_replicate_is_scored_against_its_own_Fmsy_which_perfect_knowledge_knows()
    {
        const string more = "procedure.above = { f = '1.01 * fmsy', assessment = false }";
        JsonNode procedures = Run("kobe-with-draws", more)["base"]["closed_loop"]["procedures"];

        Expect.Close([0, 1], [Overfishing(procedures["below"]), Overfishing(procedures["above"])], 1e-9);

        // The fit's Fmsy times each replicate's current F ran from 0.043 to 0.090. Its own Fmsy varies with its own curve.
        Assert.True(procedures["below"]["mean_f"]["p95"][0].Number() > 1.5 * procedures["below"]["mean_f"]["p05"][0].Number());
    }

    [Fact]
    public void The_true_Fmsy_is_that_of_the_futures_biology()
    {
        JsonNode loop = Run("kobe-with-other-biology")["base"]["closed_loop"];

        Assert.Equal(0.724, loop["true_points"]["fmsy"].Number(), tolerance: 0.0005);
        Assert.Equal(0, Overfishing(loop["procedures"]["half"]));
    }

    [Fact]
    public void The_largest_F_binds_a_procedure_with_perfect_knowledge()
    {
        JsonNode scenario = Run("max-f-ignored")["base"], heavy = scenario["closed_loop"]["procedures"]["heavy"];
        double[] current = scenario["current"]["f"].Numbers();

        Assert.All(heavy["mean_f"]["mean"].Numbers(), f => Expect.Close(0.1 * current.Average() / current.Max(), f, 1e-9));
        Assert.Equal(1, heavy["measures"]["catch_not_taken"]["mean"].Number());
    }

    [Fact]
    public void An_open_range_runs_to_the_last_year_with_catch() =>
        Assert.Equal([2020, 2021, 2022], Run("open-range")["base"]["current"]["f_years"].Numbers());

    [Fact]
    public void A_peels_advice_is_that_of_the_study_that_ends_with_it()
    {
        JsonNode scenarios = Run("peel-sees-the-future");

        Assert.Equal(745_500, scenarios["peeled"]["advice_retrospective"]["peels"][2]["largest_catch"]["catch"].Number());
        Assert.Equal(745_500, scenarios["to2019"]["projection"]["largest_catch"]["catch"].Number());
    }

    [Fact]
    public void A_mean_correction_is_that_of_all_years_and_leaves_a_regime()
    {
        JsonNode scenarios = Run("regime-cancelled");
        double factor = scenarios["recent"]["stock_recruit"]["residuals"].Numbers().Average(Math.Exp);

        Expect.Close(Recruits("recent") / factor, Recruits("corrected"), 1e-9);

        double Recruits(string scenario) => scenarios[scenario]["projection"]["policies"]["current-f"]["recruitment"]["mean"][1].Number();
    }

    [Fact]
    public void An_SD_at_its_boundary_loses_no_one_step_ahead_residual()
    {
        JsonNode scenario = Run("residuals-vanish")["base"], tests = scenario["one_step_ahead"]["tests"]["catch"];

        Assert.Equal(301, tests["count"].Number());
        Assert.InRange(tests["sd"].Number(), 0.95, 1.05);
        Assert.DoesNotContain("could not be computed", Said(scenario));
    }

    [Fact]
    public void A_rule_reads_the_SSB_that_its_own_F_leaves_in_a_projection_and_in_the_loop()
    {
        const string loop = "[closed_loop]\nreplicates = 0\n"
            + "procedure.rule = { f = 'f_spr.30', limit = 1500000, target = 2200000, assessment = false }";
        JsonNode scenario = Run("rule-reads-old-ssb", loop)["base"];

        Assert.All([scenario["projection"]["policies"]["rule"], scenario["closed_loop"]["procedures"]["rule"]], rule => Expect.Close(
            [731, 936, 389, 507, 620, 655, 656, 649], rule["catch"]["mean"].Numbers()[..8].Select(t => t / 1000), 0, absolute: 0.5));
    }

    [Fact]
    public void Recruits_from_a_random_walk_have_no_true_MSY_to_compare_with()
    {
        JsonNode scenario = Run("self-test-truth")["base"], points = scenario["simulation"]["tests"]["base"]["reference_points"];

        Assert.All(["fmsy", "ssb_msy", "msy", "ssb0"], name => Assert.Null(points[name]["mean_bias"]));
        Assert.InRange(points["f01"]["mean_bias"].Number(), -0.2, 0.2);
        Assert.Contains("do not follow a curve", Said(scenario));
    }

    [Fact]
    public void Unlike_rules_get_a_row_each_in_the_pooled_tables()
    {
        JsonNode results = Run("unlike-rules-pooled").Parent;

        Assert.Equal(
            ["rule (as in gentle) 0 0.5", "rule (as in ruinous) 0.8 0.5"],
            results["pooled_closed_loop"]["procedures"].AsObject()
                .Select(row => $"{row.Key} {row.Value["measures"]["risk"]["mean"]} {row.Value["measures"]["risk"]["weight_used"]}"));
        Assert.Equal(
            ["p (as in gentle) 1", "p (as in ruinous) 0"],
            results["pooled"]["policies"].AsObject().Select(row => $"{row.Key} {row.Value["probability_above_latest_ssb"][10]}"));
        Assert.Contains("each meaning has its own row", Folders.Report(sandbox["out"]).Get<Table>("comparison--pooled").Caption);
    }

    [Fact]
    public void A_VPAs_bootstrap_is_centred_on_the_fit_with_a_warning()
    {
        JsonNode scenarios = Run("vpa-bootstrap-off-centre");

        Expect.Close(FirstSsb("estimates"), FirstSsb("bootstrap"), 0.05);
        Assert.Contains("off centre", Said(scenarios["bootstrap"]));
        Assert.Contains(
            scenarios["bootstrap"]["checks"].AsArray(), check => $"{check["check"]} {check["verdict"]}" == "bootstrap_ssb_shift warn");

        double FirstSsb(string scenario) => scenarios[scenario]["projection"]["policies"]["current-f"]["ssb"]["median"][0].Number();
    }

    [Fact]
    public void Recruits_that_jump_out_of_their_recent_range_draw_a_warning() => Assert.Matches(
        @"Projected recruitment leaves the range of 2005-2014: .* is [34]\.\d+ times the mean",
        Said(Run("regime-cancelled", "[scenario.default]")["default"]));

    [Fact]
    public void A_failed_peel_and_a_failed_trial_of_lambda_keep_their_cause_and_cure()
    {
        JsonNode peels = RunInput("failed-peel-no-cause")["peels"], auto = RunInput("auto-lambda-short-series")["auto"];

        Assert.Matches(@"peel to 2015 .* Index young is fitted exactly.* sd_group.*index_sd\[young\]", Said(peels));
        Assert.Equal("index_sd[young]", (string)peels["retrospective"]["peels"][4]["diagnosis"][0]["parameter"]);
        Assert.True((bool)auto["converged"]);
        Assert.Matches(@"chosen without the peel to 2015.* fitted exactly.* sd_group", Said(auto));
        Assert.Equal("exact-fit", (string)auto["lambda_search"]["trials"][0]["failures"][0]["diagnosis"][0]["kind"]);
    }

    [Fact]
    public void The_base_cases_pseudo_data_read_back_and_the_stocks_that_died_out_are_counted()
    {
        const int sets = 30;
        JsonNode scenario = Run("average-f", $"[simulation]\nprocess_error = true\nexport = {sets}")["base"];
        double lowest = scenario["series"]["ssb"]["estimate"].Numbers().Min();
        string study = File.ReadAllText(sandbox["fault.toml"]);
        int diedOut = 0;

        for (int set = 1; set <= sets; set++)
        {
            string tables = sandbox[$"out/tables/pseudo_1_{set}"];
            Scenario back = ReadBack(System.Text.RegularExpressions.Regex.Replace(study, "(?m)^row = .*$", ""), tables);
            Assert.Equal(7 * 53, back.Stock.Catch.Values.Count(value => value > 0));
            if (double.Parse(File.ReadAllLines($"{tables}_truth.csv")[1].Split(',')[^1], null) < 0.01 * lowest) diedOut++;
        }

        Assert.InRange(diedOut, sets / 3, sets);
        Assert.Contains($"{diedOut} of {sets} simulated stocks died out", Said(scenario));
    }

    [Theory, InlineData("false"), InlineData("true")]
    public void A_VPAs_pseudo_data_keep_their_zeros(string processError)
    {
        sandbox.SetCell("catch.csv", 2, 40, "0").Small($"[reference_points]\n[simulation]\nexport = 1\nprocess_error = {processError}\n"
            + "[scenario.a]\nmodel = { kind = 'vpa', lambda = 0.5 }").Write();

        Scenario back = ReadBack(File.ReadAllText(sandbox.Study), sandbox["out/tables/pseudo_1_1"]);

        Assert.Equal("0", File.ReadAllLines(sandbox["out/tables/pseudo_1_1_catch.csv"])[1].Split(',')[9]);
        Assert.True(Planning.Finish(back).Converged);
    }

    private static string Said(JsonNode scenario) =>
        string.Join('\n', scenario["warnings"].AsArray().Select(warning => $"{warning["problem"]} {warning["cure"]}"));

    private static double Overfishing(JsonNode procedure) =>
        procedure["measures"]["kobe_orange"]["mean"].Number() + procedure["measures"]["kobe_red"]["mean"].Number();

    private Scenario ReadBack(string study, string tables)
    {
        File.WriteAllText(
            sandbox["back.toml"],
            $"{study}\n[grid.data.back]\ndata = {{ catch = '{tables}_catch.csv', indices = '{tables}_indices.csv' }}");
        return StudyFile.Read(sandbox["back.toml"]).Scenarios().Single();
    }

    /// <param name="more">Lines to add at the end of the study.</param>
    private JsonNode Run(string fault, string more = "")
    {
        string study = File.ReadAllText(Repository.Shared($"faults/advice/{fault}.toml"));
        File.WriteAllText(sandbox["fault.toml"], $"{study.Replace("../../data", Repository.Shared("data").Replace('\\', '/'))}\n{more}\n");
        Folders.Write(sandbox["fault.toml"], sandbox["out"]);
        return sandbox.Json("out/results.json")["scenarios"];
    }

    private JsonNode RunInput(string fault)
    {
        Folders.Write(Repository.Shared($"faults/inputs/{fault}/study.toml"), sandbox[fault]);
        return sandbox.Json($"{fault}/results.json")["scenarios"];
    }
}
