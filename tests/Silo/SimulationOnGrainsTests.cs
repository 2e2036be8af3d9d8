using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains;
using ChubMackerel.Silo.Embedded;
using ChubMackerel.Tests.Reporting;
using Microsoft.Data.Sqlite;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class SimulationOnGrainsTests
{
    [Fact]
    public async Task A_killed_tuning_resumes_and_gives_the_same_bytes_as_two_silos()
    {
        using Sandbox sandbox = new Sandbox().Small("""
            [scenario.a]
            weight = 1
            projection = { last_year = 2028, replicates = 50, starting_states = "parametric-bootstrap", biology = "resampled" }
            simulation = { replicates = 21, process_error = true, bootstrap = 26, export = 1 }
            [scenario.b]
            weight = 2
            projection = { last_year = 2028, replicates = 50, uncertainty = "full" }
            [closed_loop]
            replicates = 21
            implementation_sd = 0.1
            pilot = 4
            procedure.q = { rule = "index-ratio", indices = "egg", catch = 1, grid.catch = [1e4, 5e4, 1e5], tune.risk_max = 0.3 }
            [closed_loop.procedure.p]
            f = "f01"
            limit = "lowest_ssb"
            target = "median_ssb"
            interval = 2
            tune = { risk_max = 0.3, replicates = 300 }
            """);
        Directory.CreateDirectory(sandbox["one/.chub"]);
        using (Child killed = Child.StartChub("run", sandbox.Study, "--out", sandbox["one"], "--workers", "1"))
        {
            await killed.UntilErrorAsync(
                _ => HoldsLoop(sandbox["one/.chub/outcomes.sqlite"], sandbox["copy"]), "it stores a step of a search");
            killed.Kill();
        }

        Assert.False(File.Exists(sandbox["one/results.json"]));
        byte[] resumed = await sandbox.ResultsAsync("one", "--workers", "2");
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(2, Child.ChubPath);

        Assert.Equal(resumed, await sandbox.ResultsAsync("cluster", "--redis", cluster.Address, "--id", "loop"));
        Assert.NotNull(sandbox.Json("one/results.json")["scenarios"]["b"]["closed_loop"]["procedures"]["p"]["tuning"]);
        Assert.True(sandbox.Units("one") is { Reused: >= 4, Computed: > 0 });
    }

    /// <summary>The run has its store locked, so a copy is read. One that is caught in the middle of a write is passed over.</summary>
    private static bool HoldsLoop(string store, string copy)
    {
        try
        {
            foreach (string suffix in new[] { "", "-wal" }) File.Copy(store + suffix, copy + suffix, overwrite: true);
            using var file = new SqliteFile(copy);
            return file.Texts("SELECT key FROM state WHERE name = $name AND key <> $key", "", StoredBytes.OutcomeName).Any(key =>
                file.Scalar("SELECT bytes FROM state WHERE key = $key", key) is byte[] bytes
                && Codec.TryDecode<Outcome>(Seal.Open(key, bytes).Bytes) is ClosedLoopOutcome { Tally: not null });
        }
        catch (Exception cause) when (cause is IOException or SqliteException)
        {
            return false;
        }
    }
}
