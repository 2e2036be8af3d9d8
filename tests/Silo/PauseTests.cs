using ChubMackerel.Assessment.Growth;

namespace ChubMackerel.Tests.Silo;

/// <summary>Ctrl-Z, or a laptop that sleeps. The stops are real, and longer than the limits on calls and on work.</summary>
[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class PauseTests
{
    /// <summary>Longer than Orleans' 30 s for an answer, a lease's 20 s, the client's 25 s and the silo's 10 s for a unit.</summary>
    private static readonly TimeSpan Stop = TimeSpan.FromSeconds(42);

    [Fact]
    public async Task A_run_and_a_whole_cluster_with_its_client_go_on_after_a_long_stop()
    {
        const int fits = 200;
        using Sandbox sandbox = new Sandbox().WithGrid(fits);
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1, more: ["--unit-timeout", "10"]);
        using Child client =
            Child.StartChub("run", sandbox.Study, "--out", sandbox["cluster"], "--redis", cluster.Address, "--timeout", "5");
        await cluster.Silos[0].Process.UntilErrorAsync(log => log.Contains("computing"), "the silo computes");
        Child[] stopped = [client, cluster.Silos[0].Process, cluster.Redis];
        foreach (Child each in stopped) await each.SignalAsync("STOP");
        using Child embedded = Child.StartChub("run", sandbox.Study, "--out", sandbox["embedded"], "--workers", "1");
        await embedded.UntilErrorAsync(text => text.Contains("scenarios done"), "it starts");
        await embedded.SignalAsync("STOP");
        Assert.False(File.Exists(sandbox["cluster/results.json"]) || File.Exists(sandbox["embedded/results.json"]));

        Task stop = Task.Delay(Stop, TestContext.Current.CancellationToken);
        byte[] expected = await sandbox.ResultsAsync("whole");
        await stop;
        foreach (Child each in stopped.Append(embedded)) await each.SignalAsync("CONT");

        Assert.All([await embedded.FinishAsync(), await client.FinishAsync()], run => Assert.True(run.Status == 0, run.Error));
        Assert.All(["embedded", "cluster"], name => Assert.Equal(expected, File.ReadAllBytes(sandbox[$"{name}/results.json"])));
        Assert.Equal((fits, 0), sandbox.Units("embedded"));
        Assert.Equal(Enumerable.Repeat(1, fits), cluster.Computations().Values);
    }
}
