using ChubMackerel.Assessment.Growth;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class SimulationOnGrainsTests
{
    [Fact]
    public async Task A_killed_run_resumes_and_gives_the_same_bytes_as_two_silos()
    {
        using Sandbox sandbox = new Sandbox().Small("""
            [scenario.a]
            weight = 1
            projection = { last_year = 2028, replicates = 50, starting_states = "parametric-bootstrap", biology = "resampled" }
            simulation = { replicates = 21, process_error = true, bootstrap = 26, export = 1 }
            [scenario.a.closed_loop]
            replicates = 41
            implementation_sd = 0.1
            procedure.p = { f = "f01", limit = "lowest_ssb", target = "median_ssb" }
            """);
        Directory.CreateDirectory(sandbox["one/.chub"]);
        using (Child killed = Child.StartChub("run", sandbox.Study, "--out", sandbox["one"], "--workers", "1"))
        {
            await killed.UntilErrorAsync(
                _ => Directory.GetFiles(sandbox["one/.chub"], "outcomes.*").Any(HoldsLoop), "it stores a closed loop");
            killed.Kill();
        }

        Assert.False(File.Exists(sandbox["one/results.json"]));
        byte[] resumed = await sandbox.ResultsAsync("one", "--workers", "2");
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(2, Child.ChubPath);

        Assert.Equal(resumed, await sandbox.ResultsAsync("cluster", "--redis", cluster.Address, "--id", "loop"));
        Assert.True(sandbox.Units("one") is { Reused: >= 4, Computed: > 0 });
    }

    private static bool HoldsLoop(string path)
    {
        using var text = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        return text.ReadToEnd().Contains("\"outcome\":\"closed-loop\"");
    }
}
