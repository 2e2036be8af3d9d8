using System.Text.RegularExpressions;
using ChubMackerel.TestSilo;

namespace ChubMackerel.Tests.Silo;

/// <summary>deploy/batch-job.sh under a real Slurm, whose two nodes are network namespaces, for a user without privileges.</summary>
[Collection(OnHosts.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class BatchJobTests : IAsyncDisposable
{
    private const int Fits = 60, Head = 3;
    private const string Nobody = "65534";

    private readonly Network network = new();
    private readonly Sandbox sandbox = new Sandbox().WithGrid(Fits);

    /// <summary>Slurm's settings cannot have a space in a path, as the sandbox's has.</summary>
    private readonly string slurm = Directory.CreateTempSubdirectory("chub-slurm-").FullName;

    public async ValueTask DisposeAsync()
    {
        string[] logs = [.. Directory.GetFiles(sandbox["."], "*.log", SearchOption.AllDirectories), .. Directory.GetFiles(slurm, "*.log")];
        foreach (string log in logs)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"-- {log}\n{string.Join('\n', File.ReadLines(log).TakeLast(12))}");
        }

        await network.DisposeAsync();
        sandbox.Dispose();
        Directory.Delete(slurm, recursive: true);
    }

    [Fact]
    public async Task A_job_that_is_ended_before_its_time_limit_goes_on_when_submitted_again_and_leaves_nothing_behind()
    {
        await StartSlurmAsync();
        byte[] expected = await sandbox.ResultsAsync("embedded");
        int[] daemons = await ProcessesAsync();

        // This is the signal that the script asks Slurm to send a minute before the limit.
        Child first = Submit("first");
        await Child.UntilAsync(() => Task.FromResult(first.HasExited || Computed("node1") > 3 && Computed("node2") > 3), "both nodes work");
        Assert.Equal(0, (await On(Head, ["scancel", "--batch", "--signal=TERM", "1"]).FinishAsync()).Status);
        Assert.Equal(1, (await first.FinishAsync()).Status);
        Assert.Contains("Submit the job again to go on", File.ReadAllText(sandbox["first.log"]));
        Assert.All(["node1", "node2"], node => Assert.Contains("Silo stopped", Log(node)));
        int stored = Computed("node1") + Computed("node2");
        Assert.InRange(stored, 8, Fits - 1);

        Finished second = await Submit("second").FinishAsync();

        Assert.True(second.Status == 0, second.Error);
        Assert.Equal(expected, File.ReadAllBytes(sandbox["out/results.json"]));
        Assert.Equal((Fits - stored, stored), sandbox.Units("out"));
        Assert.False(Directory.Exists(sandbox["out.job"]));
        await Child.UntilAsync(async () => !(await ProcessesAsync()).Except(daemons).Any(), "the job's processes are gone");
    }

    private string Log(string node) => sandbox[$"out.job/silo-{node}.log"] is var log && File.Exists(log) ? File.ReadAllText(log) : "";

    private int Computed(string node) => Regex.Count(Log(node), "computing ");

    private async Task<int[]> ProcessesAsync() => [.. await network.ProcessesAsync(1), .. await network.ProcessesAsync(2)];

    private Child Submit(string name) => On(
        Head,
        [
            "setpriv", "--reuid", Nobody, "--regid", Nobody, "--clear-groups",
            "env", $"HOME={sandbox["."]}", $"CHUB={slurm}/chub", "WORKERS=1", $"{Faults.PauseVariable}=300",
            "sbatch", "--wait", "--nodes=2", "--time=10", "--chdir", sandbox["."], "--output", $"{name}.log",
            $"{slurm}/batch-job.sh", "study.toml", "out",
        ]);

    /// <summary>A command on a host that knows its own name and those of the others.</summary>
    private Child On(int host, string[] command) => network.Start(
        host,
        "unshare",
        ["--mount", "--uts", "sh", "-c", $"mount --bind {slurm}/hosts /etc/hosts && hostname node{host} && exec \"$@\"", "sh", .. command],
        new Dictionary<string, string> { ["SLURM_CONF"] = $"{slurm}/slurm.conf" });

    private async Task StartSlurmAsync()
    {
        foreach (string program in new[] { "slurmctld", "slurmd", "sbatch", "redis-server" }) Repository.Program(program);
        await network.StartAsync(hosts: 3);
        File.WriteAllLines(
            $"{slurm}/hosts", ["127.0.0.1 localhost", .. Enumerable.Range(1, 3).Select(n => $"{Network.AddressOf(n)} node{n}")]);
        File.WriteAllText(
            $"{slurm}/slurm.conf",
            $"""
            ClusterName=test
            SlurmctldHost=node{Head}
            AuthType=auth/none
            CredType=cred/none
            ProctrackType=proctrack/linuxproc
            MpiDefault=none
            SelectType=select/cons_tres
            SchedulerParameters=batch_sched_delay=0
            SlurmdParameters=config_overrides
            StateSaveLocation={slurm}/state
            SlurmctldPidFile={slurm}/controller.pid
            SlurmctldLogFile={slurm}/controller.log
            SlurmdSpoolDir={slurm}/%n
            SlurmdPidFile={slurm}/%n.pid
            SlurmdLogFile={slurm}/%n.log
            NodeName=node[1-2] CPUs=1
            PartitionName=all Nodes=ALL Default=YES
            """);

        // No cgroup is used. Left to choose a version, a node would look for them and not start.
        File.WriteAllText($"{slurm}/cgroup.conf", "CgroupPlugin=cgroup/v1\n");

        // The user may not be able to read the checkout. Silos are the tests' own, which are slow and say what they compute.
        File.WriteAllText(
            $"{slurm}/chub",
            $"""
            #!/bin/sh
            [ "$1" != silo ] || exec {slurm}/bin/ChubMackerel.TestSilo "$@"
            exec {slurm}/bin/chub "$@"
            """);
        Finished copy = await Child.RunAsync(
            "sh",
            [
                "-ec", """cp -R "$1" "$3/bin"; cp "$2" "$3"; chmod -R a+rX "$3"; chmod a+x "$3/chub"; chown -R "$5" "$4";""", "sh",
                AppContext.BaseDirectory, Path.Join(Repository.Root, "deploy/batch-job.sh"), slurm, sandbox["."], Nobody,
            ]);
        Assert.True(copy.Status == 0, copy.Error);
        On(Head, ["slurmctld", "-D"]);
        foreach (int node in new[] { 1, 2 }) On(node, ["slurmd", "-D"]);
        await Child.UntilAsync(
            async () =>
                (await On(Head, ["sinfo", "--noheader", "--format=%D %t"]).FinishAsync()).Output == "2 idle\n", "both nodes are up");
    }
}
