using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Growth;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class DiagnosticsOnGrainsTests
{
    [Fact]
    public async Task Every_diagnostic_and_all_advice_give_the_same_bytes_on_one_worker_two_workers_and_two_silos()
    {
        using Sandbox sandbox = new Sandbox().Replace("[index.egg]", "[index.\"egg \\\"survey\\\"\"]\nrow = \"egg\"").WithScenarios("""
            [scenario.all]
            weight = 1
            index.purse-seine.use = false
            [scenario.all.diagnostics]
            retrospective = 3
            jitter = 12
            leave_one_out = true
            one_step_ahead = true
            profile = { m_multiplier = 3, "power[summer-age0]" = [1, 2], beta = 3 }
            stepwise = ["f_sd", "index_sd", "power"]
            [scenario.all.projection]
            replicates = 300
            largest_catch = { risk = 0.3 }
            policy = { quota = { catch = 200000 }, rule = { f = "f01", limit = "lowest_ssb", target = "median_ssb", max_change = 0.2 } }
            [scenario.many]
            weight = 3
            projection = { replicates = 50001, starting_states = "joint-draws", policy = { quota = { catch = 200000 }, rule = { f = 1 } } }
            """);
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(2, Child.ChubPath);

        byte[] results = await sandbox.ResultsAsync("one", "--workers", "1");

        Assert.Equal(results, await sandbox.ResultsAsync("two", "--workers", "2"));
        Assert.Equal(results, await sandbox.ResultsAsync("cluster", "--redis", cluster.Address, "--id", "all"));
        Assert.Equal(40, Directory.GetFiles(sandbox["one/tables"]).Length);
        Assert.All(["catch_options", "full_probabilities"], name => Assert.True(File.Exists(sandbox[$"one/tables/{name}.csv"]), name));
        Assert.All(
            Directory.GetFiles(sandbox["one/tables"]),
            table => Assert.Equal(File.ReadAllBytes(table), File.ReadAllBytes(sandbox[$"cluster/tables/{Path.GetFileName(table)}"])));
        Assert.Equal(
            "fit jitter peel leave-one-out one-step-ahead profile stepwise reference-points projection".Split(' '),
            JsonNode.Parse(
                (await cluster.ChubAsync("status", "all", "--json")).Output)["work"].AsArray().Select(work => (string)work["kind"]));

        // The chosen settings are study-file text that gives the chosen AIC.
        JsonNode all = JsonNode.Parse(results)["scenarios"]["all"];
        await sandbox.Edit(
            "study.toml", text => $"{text}[scenario.chosen]\nweight = 0\nindex.purse-seine.use = false\n{all["stepwise"]["settings"]}")
            .ResultsAsync("one");
        Assert.Equal(
            (double)all["stepwise"]["aic"], (double)sandbox.Json("one/results.json")["scenarios"]["chosen"]["aic"], tolerance: 1e-6);
        Assert.True((double)all["stepwise"]["aic"] < (double)all["aic"]);
        Assert.Equal(1, sandbox.Units("one").Computed);
    }
}
