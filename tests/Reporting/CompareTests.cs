using System.Text.Json.Nodes;
using ChubMackerel.Client.Reports;
using ChubMackerel.Reporting.Comparing;

namespace ChubMackerel.Tests.Reporting;

public sealed class CompareTests : IDisposable
{
    private const string Projection = "[projection]\nlast_year = 2026\nreplicates = 200\npolicy.same-f = { f = 1 }\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_changed_cell_and_setting_are_named_and_the_moves_are_those_of_the_two_results()
    {
        string a = sandbox.Small($"{Projection}[scenario.kept]\n[scenario.old]").Write("a");
        double cell = double.Parse(File.ReadAllLines(sandbox["catch.csv"])[3].Split(',')[51], null);
        string b =
            sandbox.SetCell("catch.csv", 4, 52, "999").Replace("[scenario.old]", "data.natural_mortality = 0.5\n[scenario.new]").Write("b");
        JsonNode before = sandbox.Json("a/results.json")["scenarios"]["kept"], after = sandbox.Json("b/results.json")["scenarios"]["kept"];

        (Finished json, Finished text) = (await Child.ChubAsync("compare", a, b, "--json"), await Child.ChubAsync("compare", a, b));

        Assert.Equal((0, 0), (json.Status, text.Status));
        JsonNode all = JsonNode.Parse(json.Output), kept = all["scenarios"]["kept"];
        Assert.Equal(
            "data/catch.csv old new", $"{Assert.Single(all["sources"].AsArray())["key"]} {all["only_in_a"][0]} {all["only_in_b"][0]}");
        Assert.Equal(
            """[{"key":"data.natural_mortality","a":"[0.8, 0.6, 0.51, 0.46, 0.43, 0.41, 0.4]","b":"0.5"}]""",
            kept["settings"].ToJsonString());
        Assert.Equal(["catch 1", "natural_mortality 161"], kept["data"].AsArray().Select(table => $"{table["table"]} {table["changed"]}"));
        Assert.Equal($$"""{"age":2,"year":2020,"a":{{cell}},"b":999}""", kept["data"][0]["largest"].ToJsonString());
        ExpectMove("latest", "ssb", 2022, run => run["series"]["ssb"]["estimate"][22]);
        ExpectMove("latest", "mean_f", 2022, run => run["series"]["mean_f"]["estimate"][22]);
        int most = Enumerable.Range(0, 23)
            .MaxBy(y => Math.Abs((double)after["series"]["ssb"]["estimate"][y] / (double)before["series"]["ssb"]["estimate"][y] - 1));
        ExpectMove("largest", "ssb", 2000 + most, run => run["series"]["ssb"]["estimate"][most]);
        ExpectMove("reference_points", "f01.mean_f", null, run => F01(run));
        ExpectMove("reference_points", "f01", null, run => F01(run) / before["current"]["f"].Numbers().Average());
        ExpectMove(
            "risk",
            "probability_above.latest_ssb",
            2026,
            run => run["projection"]["policies"]["same-f"]["probability_above_latest_ssb"][3]);
        Assert.All(["only in A: old", "age 2 in 2020", "ssb in 2022", "f01", "same-f"], expected => Assert.Contains(expected, text.Output));

        static double F01(JsonNode run) => (double)run["reference_points"]["f01"] * run["current"]["f"].Numbers().Average();

        void ExpectMove(string list, string quantity, int? year, Func<JsonNode, JsonNode> valueOf)
        {
            JsonNode move = kept[list].AsArray().Single(move => (string)move["quantity"] == quantity && (int?)move["year"] == year);
            (double from, double to) = ((double)valueOf(before), (double)valueOf(after));
            Expect.Close(
                [from, to, to - from, to / from - 1], "a b difference relative".Split(' ').Select(key => (double)move[key]), 1e-10);
        }
    }

    [Fact]
    public void Another_layout_of_the_same_study_changes_nothing_but_the_files_hash()
    {
        using var a = new StoredRun(sandbox.Small($"{Projection}[scenario.one]").Write("a"));
        using var b = new StoredRun(
            sandbox.Edit("catch.csv", text => text.Replace(',', ';')).Replace("f = 1 }", "f = 1.0 }")
                .Replace("scenario.one", "scenario.other").Write("b"));

        var comparison = new RunComparison(a, b);

        Assert.Equal("data/catch.csv", Assert.Single(comparison.Sources()).Key);
        Assert.True(Assert.Single(comparison.Scenarios()) is { IsSame: true, Name: "one", NameInB: "other" });
    }

    [Fact]
    public void Only_like_is_set_against_like_and_the_levels_are_given()
    {
        const string study = $"{Projection}policy.quota = {{ catch = 100000 }}\nlevel.fixed = 400000\n[scenario.one]\nweight = 1";
        using var a = new StoredRun(sandbox.Small(study).Write("a"));
        using var b = new StoredRun(
            sandbox.Replace("2000-2022", "2000-2021").Replace("[projection]", "[projection]\nfirst_policy_year = 2023").Write("b"));
        var comparison = new RunComparison(a, b);

        Moves moves = comparison.Scenarios().Single().Moves;

        Assert.All([moves.Risk, comparison.Pooled()], risks =>
        {
            Assert.NotNull(Cell(risks, "quota", "latest_ssb").Unlike);
            Assert.NotNull(Cell(risks, "same-f", "fixed").Unlike);
            Assert.True(double.IsFinite(Cell(risks, "quota", "fixed").Difference));
        });
        Move latest = Cell(moves.Risk, "quota", "latest_ssb");
        Assert.Equal("the level is latest_ssb of 2022 in A and latest_ssb of 2021 in B", latest.Unlike);
        Assert.Equal((double.NaN, Level("a"), Level("b")), (latest.Difference, latest.Level.A, latest.Level.B));

        static Move Cell(Move[] risks, string policy, string level) =>
            risks.Single(move => (move.Policy, move.Quantity, move.Year) == (policy, $"probability_above.{level}", 2026));

        double Level(string run) => sandbox.Json($"{run}/results.json")["scenarios"]["one"]["projection"]["levels"]["latest_ssb"].Number();
    }

    [Fact]
    public void A_scenario_is_not_the_same_if_only_its_closed_loop_or_its_diagnostics_moved()
    {
        const string study = $"{Projection}[scenario.one]\ndiagnostics.retrospective = 1\n"
            + "closed_loop = { replicates = 1, procedure.p = { f = 1, assessment = 'other' } }\n[scenario.other]\n"
            + "data.natural_mortality = 0.4";
        using var a = new StoredRun(sandbox.Small(study).Write("a"));
        string edited = sandbox.CopyFolder(a.Folder, "edited");
        sandbox.Edit("edited/results.json", text => text.Replace("\"peels_used\": 1", "\"peels_used\": 0"));
        File.Delete(sandbox["edited/run.json"]);
        using var peeled = new StoredRun(edited);
        using var assessed = new StoredRun(sandbox.Replace("natural_mortality = 0.4", "natural_mortality = 0.5").Write("b"));

        ScenarioComparison[] compared =
            [new RunComparison(a, peeled).Scenarios().First(), new RunComparison(a, assessed).Scenarios().First()];

        Assert.All(compared, one => Assert.True(one is { IsSame: false, Settings: [], Data: [], Moves.AnyInAdvice: false }));
        Assert.Equal(["retrospective", "closed_loop"], compared.Select(one => Assert.Single(one.Moves.Sections).Section));
        Assert.True(compared[1].Moves.ClosedLoop.Single(move => move.Quantity == "mean_catch").HasMoved);
    }

    [Fact]
    public void Results_in_other_units_are_converted_and_a_further_year_is_counted()
    {
        using var a = new StoredRun(sandbox.Small("").Write("a"));
        using var kilograms = new StoredRun(sandbox.Replace("weight = \"g\"", "weight = \"kg\"").Write("kg"));
        using var longer = new StoredRun(sandbox.Replace("2000-2022", "1999-2022").Write("longer"));

        Move[] latest = new RunComparison(a, kilograms).Scenarios().Single().Moves.Latest;
        DataChange catches = new RunComparison(a, longer).Scenarios().Single().Data[0];

        Expect.Close([1000, 1], latest.Select(move => move.B / move.A), 1e-12);
        Assert.Equal(new DataChange("catch", Changed: 0, OnlyInA: 0, OnlyInB: 7, null), catches);
    }
}
