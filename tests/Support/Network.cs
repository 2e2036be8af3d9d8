using System.Text.Json;
using ChubMackerel.TestSilo;

namespace ChubMackerel.Tests.Support;

/// <summary>Tests with hosts of their own mostly wait for time-outs, so they go beside the other cluster tests, one at a time.</summary>
[CollectionDefinition(Name, DisableParallelization = true), Trait("Needs", Name)]
public sealed class OnHosts
{
    public const string Name = "namespaces";
}

/// <summary>Hosts 1, 2 and so on, each a network namespace, joined only by a <see cref="Router"/> in a namespace of its own.</summary>
internal sealed class Network : IAsyncDisposable
{
    private const int RouterHost = 0;

    private readonly string prefix = $"chub-{Guid.NewGuid():N}"[..13], weatherFile = Path.GetTempFileName();
    private readonly List<int> made = [];
    private readonly List<Child> children = [];

    public static string AddressOf(int host) => $"10.77.0.{host}";

    public async Task StartAsync(int hosts)
    {
        Repository.NeedLinux();
        Repository.Program("ip");
        if (!Environment.IsPrivilegedProcess) Repository.Skip("only root can make its network namespaces");
        for (int host = RouterHost; host <= hosts; host++)
        {
            await IpAsync($"netns add {prefix}-{host}");
            made.Add(host);
        }

        Set(Weather.Fair);
        await Start(RouterHost, Cluster.TestSiloPath, ["router", $"{hosts}", weatherFile]).UntilErrorAsync(
            log => log.Contains("routing"), "it routes");
        for (int host = 1; host <= hosts; host++)
        {
            await IpAsync($"-n {prefix}-{RouterHost} link set t{host} netns {prefix}-{host}");
            await IpAsync($"-n {prefix}-{host} address add {AddressOf(host)}/24 dev t{host}");
            await IpAsync($"-n {prefix}-{host} link set t{host} txqueuelen 10000 up");
            await IpAsync($"-n {prefix}-{host} link set lo up");
        }
    }

    public void Set(Weather weather)
    {
        File.WriteAllText($"{weatherFile}.new", JsonSerializer.Serialize(weather));
        File.Move($"{weatherFile}.new", weatherFile, overwrite: true);
    }

    /// <summary>Drops every packet between the two groups, without a word to either.</summary>
    public void Cut(int[] these, int[] those) =>
        Set(Weather.Fair with { Cuts = [.. from a in these from b in those select new[] { a, b }] });

    public Child Start(int host, string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
    {
        var child = new Child(Repository.Program("ip"), ["netns", "exec", $"{prefix}-{host}", program, .. arguments], environment);
        lock (children) children.Add(child);
        return child;
    }

    /// <summary>The ids of all the processes on a host.</summary>
    public async Task<int[]> ProcessesAsync(int host) =>
        [.. (await IpAsync($"netns pids {prefix}-{host}")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)];

    public async ValueTask DisposeAsync()
    {
        foreach (int host in Enumerable.Reverse(made))
        {
            // Only this test has started anything in these namespaces.
            if (await ProcessesAsync(host) is [_, ..] ids) await Child.RunAsync("sh", ["-c", $"kill -9 {string.Join(' ', ids)}"]);
            await IpAsync($"netns delete {prefix}-{host}");
        }

        foreach (Child child in children) child.Dispose();
        File.Delete(weatherFile);
    }

    private static async Task<string> IpAsync(string command)
    {
        Finished run = await Child.RunAsync(Repository.Program("ip"), command.Split(' '));
        Assert.True(run.Status == 0, $"ip {command}: {run.Error}");
        return run.Output;
    }
}
