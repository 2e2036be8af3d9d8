using System.Text.Json.Nodes;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Client;

public sealed class ExampleTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_examples_tables_are_what_the_simulator_gives() =>
        Assert.All(
            ExampleTables.Files(),
            file => Assert.Equal(file.Value, File.ReadAllText(Path.Join(Path.GetDirectoryName(Repository.ExampleStudy), file.Key))));

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_Members_example_has_its_figures_by_fleet_and_runs_again_from_its_copied_inputs()
    {
        Finished run = await Child.ChubAsync("run", Path.Join(Repository.Root, "examples/members/study.toml"), "--out", sandbox["out"]);

        Assert.True(run.Status == 0, run.Error);
        Assert.All(
            ["fleet-catch", "fleet-catch-at-age", "fleet-series", "fleet-f-at-age", "fleet-catch-fit", "fleet-residuals",
                "projection-fleets"],
            figure => Assert.Contains("russia", File.ReadAllText(sandbox[$"out/report/1-base/{figure}.svg"])));
        JsonNode limits = sandbox.Json("out/results.json")["scenarios"]["base"]["projection"]["policies"]["limits"]["catch_by_fleet"];
        Expect.Close([40000, 60000, 15000], limits.AsObject().Select(fleet => fleet.Value["median"][1].Number()), 1e-9);
        Assert.Equal(
            StudyFile.Read(Path.Join(Repository.Root, "examples/members/study.toml")).Scenarios().Single().Work(),
            StudyFile.Read(sandbox["out/inputs/study.toml"]).Scenarios().Single().Work());
    }

    [Fact]
    public async Task Init_then_check_then_run_recovers_the_simulated_stock()
    {
        string study = sandbox["new/study.toml"];
        Assert.Equal(0, (await Child.ChubAsync("init", sandbox["new"])).Status);
        Assert.Equal(2, (await Child.ChubAsync("init", sandbox["new"])).Status);
        Assert.Contains("4 distinct fits", (await Child.ChubAsync("check", study, "--quick")).Output);
        Assert.Equal(4, (int)JsonNode.Parse((await Child.ChubAsync("check", study, "--json", "--quick")).Output)["work"]["fit"]["units"]);

        Finished run = await Child.ChubAsync("run", study);

        Assert.Equal(0, run.Status);
        Assert.DoesNotContain('\u001b', run.Output + run.Error);
        Assert.Matches(@"S34 +yes", run.Output);
        JsonNode fit = sandbox.Json("new/study-results/results.json")["scenarios"]["S34"], ssb = fit["series"]["ssb"];
        double[] truth = TableReader.Read(TextFile.Read(sandbox["truth.csv"], default)).Rows[0].Values;
        Assert.InRange(truth.Where((value, y) => (double)ssb["lower"][y] < value && value < (double)ssb["upper"][y]).Count(), 46, 54);

        // The tables hold the same numbers as results.json.
        string[] row = File.ReadLines(sandbox["new/study-results/tables/series.csv"])
            .Single(line => line.StartsWith("S34,ssb,2023,", StringComparison.Ordinal)).Split(',');
        Assert.Equal(
            "estimate se lower upper bias_corrected".Split(' ').Select(key => (double)ssb[key][53]), row[3..].Select(double.Parse));
        JsonArray correlation = fit["correlation"]["matrix"].AsArray();
        Assert.All(
            correlation.Select((line, i) => (line, i)),
            pair => Assert.Equal(correlation.Select(other => (double)other[pair.i]), pair.line.AsArray().Select(x => (double)x)));
    }
}
