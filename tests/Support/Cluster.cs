using System.Net;
using System.Net.Sockets;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using StackExchange.Redis;

namespace ChubMackerel.Tests.Support;

/// <summary>
/// Tests that run a cluster go one at a time, with first call on the machine, so that only the failures they cause are failures.
/// </summary>
[CollectionDefinition(Name, DisableParallelization = true), Trait("Needs", Name)]
public sealed class Alone
{
    public const string Name = "cluster";
}

internal sealed record SiloProcess(Child Process, int Port, int GatewayPort, int DashboardPort)
{
    public string Page => $"http://127.0.0.1:{DashboardPort}/";

    public Task ReadyAsync() => Process.UntilErrorAsync(log => log.Contains("Silo ready"), "the silo is ready");
}

/// <summary>A real Redis and real silo processes, on loopback.</summary>
internal sealed class Cluster : IAsyncDisposable
{
    public static readonly string TestSiloPath = Path.Join(AppContext.BaseDirectory, "ChubMackerel.TestSilo");

    // Below the range from which the system takes the ports of outgoing connections.
    private static int lastPort = 20_000 + Environment.ProcessId % 40 * 200;

    private readonly DirectoryInfo folder;
    private readonly string[] redisArguments;
    private ClusterClient client;

    public Cluster(params string[] redisSettings)
    {
        Repository.NeedLinux();
        Repository.Program("redis-server");
        folder = Directory.CreateTempSubdirectory("chub-redis-");
        redisArguments =
        [
            "--bind", "127.0.0.1", "--port", $"{RedisPort}", "--dir", folder.FullName, "--appendonly", "yes", "--save", "",
            .. redisSettings.Select(setting => setting.Replace("PORT", $"{RedisPort}")),
        ];
        StartRedis();
    }

    public int RedisPort { get; } = FreePort();

    public string Address => $"127.0.0.1:{RedisPort}";

    public string RedisFolder => folder.FullName;

    public Child Redis { get; private set; }

    /// <summary>Every silo that was started, dead or alive.</summary>
    public List<SiloProcess> Silos { get; } = [];

    public Dictionary<string, string> Variables { get; } = [];

    public static int FreePort(int count = 1)
    {
        for (; ; )
        {
            int first = Interlocked.Add(ref lastPort, count) - count + 1;
            if (Enumerable.Range(first, count).All(IsFree)) return first;
        }
    }

    public void StartRedis() => Redis = new Child(Repository.Program("redis-server"), redisArguments);

    /// <summary>Starts a one-worker silo, on new ports or on those of one that has ended.</summary>
    public SiloProcess StartSilo(string program = null, SiloProcess inPlaceOf = null, params string[] more)
    {
        int port = inPlaceOf?.Port ?? FreePort(3);
        string[] arguments =
        [
            "silo",
            "--port",
            $"{port}",
            "--gateway-port",
            $"{port + 1}",
            "--dashboard-port",
            $"{port + 2}",
            "--probe-timeout",
            "2",
            .. more,
        ];
        string[] defaults =
        [
            .. more.Contains("--redis") ? [] : new[] { "--redis", Address },
            .. more.Contains("--workers") ? [] : new[] { "--workers", "1" },
        ];
        Silos.Add(new SiloProcess(new Child(program ?? TestSiloPath, [.. arguments, .. defaults], Variables), port, port + 1, port + 2));
        return Silos[^1];
    }

    public Task StartSilosAsync(int count, string program = null, params string[] more) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(_ => StartSilo(program, null, more).ReadyAsync()).ToArray());

    public Task<Finished> ChubAsync(params string[] arguments) =>
        Child.RunAsync(Child.ChubPath, arguments.Contains("--redis") ? arguments : [.. arguments, "--redis", Address], Variables);

    /// <summary>A client inside the test, which is quicker to ask than a new process.</summary>
    public async Task<Caller> CallerAsync()
    {
        client ??= await ClusterClient.ConnectAsync(new ClusterAccess(Address), TimeSpan.FromMinutes(1), _ => { }, CancellationToken.None);
        return new Caller(client.Grains, TimeSpan.FromMinutes(3), CancellationToken.None);
    }

    public async Task<StudyClient> SubmitAsync(string id, Sandbox study)
    {
        var studyClient = new StudyClient(await CallerAsync(), id);
        await studyClient.SubmitAsync(StudyFile.Read(study.Study));
        return studyClient;
    }

    /// <summary>The silo on which a study's coordinator is now.</summary>
    public async Task<SiloProcess> CoordinatorAsync(string id)
    {
        IGrainFactory grains = (await CallerAsync()).Grains;
        SiloAddress address = await grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grains.Study(id));
        return Silos.Last(silo => silo.Port == address.Endpoint.Port);
    }

    public Task<IConnectionMultiplexer> ConnectAsync() =>
        new ClusterAccess(Address).ConnectAsync(TimeSpan.FromMinutes(1), CancellationToken.None);

    public async Task<string[]> KeysAsync(string pattern)
    {
        await using IConnectionMultiplexer redis = await ConnectAsync();
        return [.. redis.GetServers()[0].Keys(pattern: pattern, pageSize: 5000).Select(key => key.ToString())];
    }

    /// <summary>The keys of the units whose outcomes Redis holds.</summary>
    public async Task<string[]> StoredUnitsAsync() => [.. (await KeysAsync("*/outcome")).Select(key => key.Split('/')[^2])];

    /// <summary>How often the test silos have begun to compute each unit.</summary>
    public Dictionary<string, int> Computations() => Silos.SelectMany(silo => silo.Process.Error.Split('\n'))
        .Where(line => line.StartsWith("computing ", StringComparison.Ordinal)).CountBy(line => line["computing ".Length..]).ToDictionary();

    public async ValueTask DisposeAsync()
    {
        if (client is not null) await client.DisposeAsync();
        foreach (SiloProcess silo in Silos)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(
                string.Join(
                    '\n',
                    silo.Process.Error.Split('\n').Where(line => !line.StartsWith("computing ", StringComparison.Ordinal)).TakeLast(30)));
            silo.Process.Dispose();
        }

        Redis.Dispose();
        folder.Delete(recursive: true);
    }

    private static bool IsFree(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        return Record.Exception(() => socket.Bind(new IPEndPoint(IPAddress.Loopback, port))) is null;
    }
}
