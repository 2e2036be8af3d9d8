using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Explaining;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Results;

namespace ChubMackerel.Tests.Reporting;

/// <summary>chub compare --explain. The steps between two runs are checked against studies that are written out by hand.</summary>
public sealed class ExplainTests : IDisposable
{
    private const string Projected = "[projection]\nreplicates = 0\nuncertainty = 'stated'\npolicy.half.f = 0.5\n";

    private readonly Sandbox sandbox = new Sandbox().Small(Projected).Replace("power = \"estimate\"", "");

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("catch.csv", "", "revised catch")]
    [InlineData("maturity.csv", "", "revised biology")]
    [InlineData("indices.csv", "", "revised indices")]
    [InlineData("[0.80,", "[0.7,", "natural mortality")]
    [InlineData("2000-2022", "2000-2020", "new years")]
    [InlineData("\"ar1\"", "\"none\"", "model.f_correlation")]
    [InlineData("[index.egg]", "[index.egg]\nuse = false", "index egg dropped")]
    [InlineData("use = false", "", "index purse-seine added")]
    [InlineData("[index.egg]", "[index.egg]\npower = 0.8", "index.egg.power")]
    [InlineData("[index.egg]", "[index.egg]\nleave_out = 2010", "revised indices")]
    [InlineData("half.f = 0.5", "half.f = 0.6", "projection.policy")]
    [InlineData("[data]", "[data]\nmax_age = 6\nmean_f_ages = '2-4'", "data.mean_f_ages")]
    public void A_run_that_differs_in_one_input_gives_it_all(string old, string replacement, string cause)
    {
        JsonNode a = Run("a");
        if (replacement is "" && old.EndsWith(".csv", StringComparison.Ordinal)) Scale(old, row: 3, 0.8, 2010, 2018);
        else sandbox.Replace(old, replacement);
        JsonNode b = Run("b");

        Explanation why = Explain();

        CauseShare only = Assert.Single(why.Causes);
        Assert.Equal((cause, Math.Min((int)a["last_catch_year"], (int)b["last_catch_year"])), (only.Cause, why.Year));
        Assert.Equal(replacement.Contains("leave_out"), why.Notes.Any(note => note.Contains("leaves out of an index")));
        Expect.Close(
            [Change("ssb"), Change("mean_f"), Catch(b) - Catch(a)],
            [only.Share.SsbLogRatio, only.Share.MeanFLogRatio, only.Share.Advice["catch[half]"]],
            1e-8,
            absolute: 1e-10);

        double Change(string quantity) => Log(b, quantity, why.Year) - Log(a, quantity, why.Year);

        static double Catch(JsonNode run) => (double)run["projection"]["policies"]["half"]["catch"]["mean"][0];
    }

    [Fact]
    public void The_change_in_an_ABC_is_shared_among_its_causes_though_only_one_run_has_a_projection()
    {
        const string abc = "[abc]\nreplicates = 20\nlast_year = 2025\nfmsy = 0.5\ntarget = 3e5\nlimit = 2e5\nban = 1e4\n";
        sandbox.Replace(Projected, $"{abc}beta = 0.8\n");
        double a = Abc("a"), lower = Abc("lower", "beta = 0.8", "beta = 0.6");
        double b = Abc("b", "beta = 0.6\n", "beta = 0.6\n[projection]\nknown_catch.2023 = 9e4\n");
        double known = Abc("known", "beta = 0.6", "beta = 0.8");

        Dictionary<string, double> shares = Explain().Causes.ToDictionary(cause => cause.Cause, cause => cause.Share.Advice["abc"]);

        Assert.Equal(2, shares.Count);
        Expect.Close(
            [(lower - a + b - known) / 2, (known - a + b - lower) / 2], [shares["abc.beta"], shares["projection.known_catch"]], 1e-8);

        double Abc(string name, string old = null, string replacement = null)
        {
            if (old is not null) sandbox.Replace(old, replacement);
            return (double)Run(name)["abc"]["catch"];
        }
    }

    [Fact]
    public void Two_runs_that_differ_only_in_words_and_diagnostics_give_no_cause()
    {
        Run("a");
        sandbox.Replace("f_correlation = \"ar1\"", "").Replace("(simulated data)", "")
            .Replace("[projection]", "[diagnostics]\njitter = 1\n[projection]");
        Run("b");

        Explanation why = Explain();

        Assert.Equal((0, 0, 0), (why.Causes.Length, why.Whole.SsbLogRatio, why.Notes.Length));
    }

    [Fact]
    public void Each_share_is_the_mean_of_its_two_steps_and_an_index_on_a_new_scale_is_no_cause_of_change()
    {
        // The second study has two more years, a revised catch and a rescaled index, and its windows have moved on.
        sandbox.Replace("2000-2022", "2000-2020")
            .Replace("[projection]", "[current]\nf_years = '2019-2020'\n[projection]\nfirst_policy_year = 2021");
        double a = Log(Run("a"), "ssb", 2020);
        MoveOn("2020", "2022", "2021", "2023");
        double later = Log(Run("later"), "ssb", 2020);
        Scale("catch.csv", row: 2, 1.5, 2012, 2020);
        Scale("indices.csv", row: 4, 1000, 2000, 2030);
        double b = Log(Run("b"), "ssb", 2020);
        MoveOn("2022", "2020", "2023", "2021");
        double revised = Log(Run("revised"), "ssb", 2020);

        Explanation why = Explain();

        Assert.Equal(["revised catch", "revised indices", "new years"], why.Causes.Select(cause => cause.Cause));
        Expect.Close(
            [(revised - a + b - later) / 2, 0, (later - a + b - revised) / 2],
            why.Causes.Select(cause => cause.Share.SsbLogRatio),
            0,
            absolute: 1e-6);
        Expect.Close([a, revised, revised, b], why.Steps.Select(step => Math.Log(step.Ssb)), 0, absolute: 1e-6);
        Assert.All(why.Whole.Advice, whole => Expect.Close(whole.Value, why.Causes.Sum(cause => cause.Share.Advice[whole.Key]), 1e-9));

        void MoveOn(string last, string newLast, string first, string newFirst) =>
            sandbox.Replace($"-{last}", $"-{newLast}").Replace($"year = {first}", $"year = {newFirst}");
    }

    [Fact]
    public void A_step_that_does_not_converge_is_shown_and_the_other_orders_still_sum_to_the_whole()
    {
        Run("a");
        Scale("catch.csv", row: 2, 1.5, 2012, 2020);
        sandbox.Replace("[0.80,", "[0.7,");
        Run("b");

        Explanation why = Explain(step => step.Name == "step 1" ? new(step, null, "It ran out of fish.") : Planning.Finish(step));

        Assert.Equal([true, false, true], why.Steps.Select(step => step.Converged));
        Assert.Equal(("revised catch", 1), (Assert.Single(Assert.Single(why.Failed).Causes), why.Orders));
        Expect.Close(
            [why.Whole.SsbLogRatio, why.Whole.SsbLogRatio],
            [why.Causes.Sum(c => c.Share.SsbLogRatio), why.Steps[2].Change.SsbLogRatio],
            1e-9);
        Assert.Contains(new Waterfalls(why, Units.Unstated).Sentences(), text => text.Contains("\"revised catch\" did not converge"));
    }

    [Fact]
    public void Settings_that_need_each_other_change_together_and_other_ages_make_the_data_one_cause()
    {
        Run("a");
        sandbox.Replace("[data]", "[data]\nmax_age = 5").Replace("\"2-6\"", "\"2-5\"").Replace("\"4-5\", \"6\"", "\"4-5\"")
            .Replace("\"ar1\"", "\"none\"");
        Run("b");

        Explanation why = Explain();

        Assert.Equal(["model.f_correlation", "the data and model.f_sd and model.catch_sd"], why.Causes.Select(cause => cause.Cause));
        Assert.Contains("their data are one cause", Assert.Single(why.Notes));
    }

    [Fact]
    public void What_the_refits_do_not_repeat_is_a_cause_of_its_own_and_edited_inputs_are_refused()
    {
        JsonNode a = Run("a");
        Run("b");
        a["series"]["ssb"]["estimate"][22] = 2 * (double)a["series"]["ssb"]["estimate"][22];
        File.WriteAllText(sandbox["a/results.json"], a.Root.ToJsonString());

        CauseShare only = Assert.Single(Explain().Causes);

        Assert.Equal(Attribution.Remainder, only.Cause);
        Expect.Close(-Math.Log(2), only.Share.SsbLogRatio, 1e-9);
        sandbox.SetCell("b/inputs/data/catch.csv", 2, 50, "7");
        Assert.Contains("catch.csv has changed since the run", Assert.Throws<InputException>(() => Explain()).Problem);
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_fall_of_SSB_from_the_2019_data_to_those_of_2023_is_explained_over_grains()
    {
        Folders.Write(Repository.Shared("cases/sam-2020.toml"), sandbox["a"]);
        Folders.Write(Repository.Shared("cases/sam-2024.toml"), sandbox["b"]);

        Finished run = await Child.ChubAsync(
            "compare", sandbox["a"], sandbox["b"], "--scenario", "common-m", "S28", "--explain", "--orders", "4", "--json",
            "--out", sandbox["why"]);

        Assert.True(run.Status == 0, run.Error);
        JsonNode why = JsonNode.Parse(run.Output)["scenarios"]["common-m"]["explained"];
        Dictionary<string, double> shares =
            why["causes"].AsArray().ToDictionary(one => (string)one["cause"], one => (double)one["ssb_log_ratio"]);
        Assert.Equal((2018, true, 17), ((int)why["year"], (bool)why["sampled"], shares.Count));
        Expect.Close(Math.Log(908 / 1449.0), (double)why["ssb_log_ratio"], 0, absolute: 1e-3);
        Expect.Close((double)why["ssb_log_ratio"], shares.Values.Sum(), 1e-7);

        // The fish of 2018 were found to be lighter and less mature, while the catch was hardly revised.
        Assert.InRange(shares["revised biology"], -0.5, -0.2);
        Assert.InRange(shares["revised catch"], -0.01, 0.01);
        Assert.Contains("revised biology", File.ReadAllText(sandbox["why/explained/1-common-m/ssb.svg"]));
    }

    private static double Log(JsonNode run, string quantity, int year) =>
        Math.Log((double)run["series"][quantity]["estimate"][year - 2000]);

    private JsonNode Run(string name)
    {
        sandbox.Write(name);
        return sandbox.Json($"{name}/results.json")["scenarios"]["base"];
    }

    /// <param name="row">Counted from the header, which is 0.</param>
    private void Scale(string file, int row, double factor, int first, int last) => sandbox.Edit(file, text =>
    {
        string[][] rows = [.. text.TrimEnd().Split('\n').Select(line => line.Split(','))];
        rows[row] =
        [
            .. rows[row].Select((cell, c) =>
                int.TryParse(rows[0][c], out int year) && year >= first && year <= last && cell != ""
                    ? $"{factor * double.Parse(cell, null)}"
                    : cell),
        ];
        return string.Join('\n', rows.Select(cells => string.Join(',', cells)));
    });

    /// <param name="finish">Stands in for the fits.</param>
    private Explanation Explain(Func<Scenario, ScenarioResult> finish = null)
    {
        using StoredRun a = new(sandbox["a"]), b = new(sandbox["b"]);
        var runs = new RunComparison(a, b);
        var explainer = new Explainer(a, b, [.. runs.Pairs()], year: null, orders: null);
        foreach (Scenario step in explainer.Scenarios()) explainer.Add(finish?.Invoke(step) ?? Planning.Finish(step));
        Assert.Empty(Outline.OfChanges(runs, explainer.Of).Faults);
        return explainer.Of("base").Explanation;
    }
}
