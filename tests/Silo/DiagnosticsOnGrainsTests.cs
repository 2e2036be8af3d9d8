using System.Text.Json.Nodes;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name)]
public sealed class DiagnosticsOnGrainsTests
{
    [Fact]
    public async Task Every_diagnostic_gives_the_same_bytes_on_one_worker_two_workers_and_two_silos()
    {
        using Sandbox sandbox = new Sandbox().Replace("[index.egg]", "[index.\"egg \\\"survey\\\"\"]\nrow = \"egg\"").WithScenarios("""
            [scenario.all]
            index.purse-seine.use = false
            [scenario.all.diagnostics]
            retrospective = 3
            jitter = 12
            leave_one_out = true
            one_step_ahead = true
            profile = { m_multiplier = 3, "power[summer-age0]" = [1, 2], beta = 3 }
            stepwise = ["f_sd", "index_sd", "power"]
            """);
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(2, Child.ChubPath);

        byte[] results = await sandbox.ResultsAsync("one", "--workers", "1");

        Assert.Equal(results, await sandbox.ResultsAsync("two", "--workers", "2"));
        Assert.Equal(results, await sandbox.ResultsAsync("cluster", "--redis", cluster.Address, "--id", "all"));
        Assert.Equal(15, Directory.GetFiles(sandbox["one/tables"]).Length);
        Assert.All(
            Directory.GetFiles(sandbox["one/tables"]),
            table => Assert.Equal(File.ReadAllBytes(table), File.ReadAllBytes(sandbox[$"cluster/tables/{Path.GetFileName(table)}"])));
        Assert.Equal(
            "fit jitter peel leave-one-out one-step-ahead profile stepwise".Split(' '),
            JsonNode.Parse(
                (await cluster.ChubAsync("status", "all", "--json")).Output)["work"].AsArray().Select(work => (string)work["kind"]));

        // The chosen settings are study-file text that gives the chosen AIC.
        JsonNode all = JsonNode.Parse(results)["scenarios"]["all"];
        await sandbox.Edit("study.toml", text => $"{text}[scenario.chosen]\nindex.purse-seine.use = false\n{all["stepwise"]["settings"]}")
            .ResultsAsync("one");
        Assert.Equal(
            (double)all["stepwise"]["aic"], (double)sandbox.Json("one/results.json")["scenarios"]["chosen"]["aic"], tolerance: 1e-6);
        Assert.True((double)all["stepwise"]["aic"] < (double)all["aic"]);
        Assert.Equal(1, sandbox.Units("one").Computed);
    }
}
