using System.Diagnostics;
using ChubMackerel.TestSilo;

namespace ChubMackerel.Tests.Silo;

/// <summary>
/// Three silos, Redis and a client, each on a host of its own, with mutual TLS and passwords. A silo that ends is started again, as a
/// supervisor would do. Whatever the network does, chub run must give the bytes of the embedded run.
/// </summary>
[Collection(OnHosts.Name)]
public sealed class NetworkTests : IAsyncDisposable
{
    private const int Redis = 4, Client = 5, Fits = 72;

    private static readonly int[] Silos = [1, 2, 3];
    private static readonly Weather Poor = new(Delay: 50, Loss: 0.01, Cuts: []);

    private readonly Network network = new();
    private readonly Sandbox sandbox = new Sandbox().WithGrid(Fits);
    private readonly Dictionary<string, string> variables = new() { [Faults.PauseVariable] = "300" };
    private readonly Dictionary<int, Child> running = [];
    private readonly List<(int Host, Child Process)> allSilos = [];
    private byte[] expected;
    private int studies;

    private static string[] Access => ["--redis", $"rediss://{Network.AddressOf(Redis)}:6379"];

    private int Computations => allSilos.Sum(silo => silo.Process.Error.AsSpan().Count("computing "));

    public async ValueTask DisposeAsync()
    {
        foreach ((int host, Child silo) in allSilos)
        {
            Say($"-- host {host}\n" + string.Join('\n', silo.Error.Split('\n').Where(line => !line.Contains("computing ")).TakeLast(8)));
        }

        await network.DisposeAsync();
        sandbox.Dispose();
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task Partitions_delay_and_loss_change_no_byte()
    {
        await StartAsync();

        await SurvivesAsync("every silo cut off from Redis", async () =>
        {
            int[] logged = [.. Silos.Select(host => running[host].Error.Length)];
            network.Cut(Silos, [Redis]);
            await UntilAsync(
                () => Silos.All(host => running[host].Error[logged[host - 1]..].Contains("Work was interrupted")), "all miss Redis");
            network.Set(Weather.Fair);
        });

        await SurvivesAsync("50 ms of delay and 1% loss", () => Task.CompletedTask, from: Poor);

        // These last until the results are fetched.
        await SurvivesAsync("the silos split in two", () => Cut([2], [1, 3]));
        await SurvivesAsync("one silo cut off", () => Cut([1], [2, 3, Redis, Client]));
    }

    /// <summary>CHUB_SOAK_SEED chooses the faults, and CHUB_SOAK_MINUTES how long they go on.</summary>
    [Fact, Trait(Speed.Name, Speed.Soak)]
    public async Task Random_faults_change_no_byte()
    {
        var random = new Random(int.Parse(Environment.GetEnvironmentVariable("CHUB_SOAK_SEED") ?? "1", provider: null));
        var length = TimeSpan.FromMinutes(int.Parse(Environment.GetEnvironmentVariable("CHUB_SOAK_MINUTES") ?? "10", provider: null));
        await StartAsync();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < length;)
        {
            await SurvivesAsync("random faults", async () =>
            {
                for (int faults = random.Next(1, 4); faults > 0; faults--) await RandomFaultAsync(random);
            });
        }
    }

    private static void Say(string text) => TestContext.Current.TestOutputHelper?.WriteLine(text);

    private async Task RandomFaultAsync(Random random)
    {
        int silo = random.Next(1, 4);
        int[] others = [.. Silos.Except([silo])];
        Child process = running[silo];
        (string Name, Func<Task> Begin)[] faults =
        [
            ($"silo {silo} cut off", () => Cut([silo], [.. others, Redis, Client])),
            ($"silo {silo} split from the others", () => Cut([silo], others)),
            ($"silo {silo} cut off from Redis", () => Cut([silo], [Redis])),
            ($"silo {silo} cut off from the client", () => Cut([silo], [Client])),
            ($"silos {others[0]} and {others[1]} cut apart", () => Cut([others[0]], [others[1]])),
            ("Redis cut off", () => Cut([Redis], [.. Silos, Client])),
            ("the client cut off", () => Cut([Client], [.. Silos, Redis])),
            ("a poor network", () => Task.Run(() => network.Set(Poor with { Loss = 0.03 }))),
            ($"silo {silo} killed", () => Task.Run(process.Kill)),
            ($"silo {silo} frozen", () => process.SignalAsync("STOP")),
            ("Redis killed", () => Task.Run(running[Redis].Kill)),
        ];
        ((string name, Func<Task> begin), int seconds) = (faults[random.Next(faults.Length)], random.Next(1, 25));
        Say($"  {name} for {seconds} s");
        await begin();
        var clock = Stopwatch.StartNew();
        await UntilAsync(() => clock.Elapsed.TotalSeconds > seconds, "the fault is over", mendsRedis: false);
        network.Set(Weather.Fair);
        if (name.EndsWith("frozen", StringComparison.Ordinal) && !process.HasExited) await process.SignalAsync("CONT");
        Supervise(mendsRedis: true);
    }

    private Task Cut(int[] these, int[] those)
    {
        network.Cut(these, those);
        return Task.CompletedTask;
    }

    private async Task StartAsync()
    {
        Repository.Program("redis-server");
        await network.StartAsync(hosts: 5);
        Finished secrets = await Child.RunAsync(
            Path.Join(Repository.Root, "deploy/make-secrets.sh"),
            [sandbox["s"], "--host", Network.AddressOf(Redis)],
            new Dictionary<string, string> { ["CHUB"] = Child.ChubPath });
        Assert.True(secrets.Status == 0, secrets.Error);
        variables["CHUB_REDIS_PASSWORD_FILE"] = sandbox["s/redis-password"];
        variables["CHUB_DASHBOARD_PASSWORD_FILE"] = sandbox["s/dashboard-password"];
        File.WriteAllText(
            sandbox["s/redis.conf"],
            File.ReadAllText(Path.Join(Repository.Root, "deploy/redis.conf"))
                .Replace("/etc/chub/tls", "certs/redis").Replace("/etc/chub/", "").Replace("dir /data", $"dir \"{sandbox["s"]}\""));
        Supervise(mendsRedis: true);
        expected = await sandbox.ResultsAsync("embedded");
    }

    private void Supervise(bool mendsRedis)
    {
        if (mendsRedis && running.GetValueOrDefault(Redis) is null or { HasExited: true })
        {
            running[Redis] = network.Start(Redis, "redis-server", [sandbox["s/redis.conf"]]);
        }

        foreach (int host in Silos.Where(host => running.GetValueOrDefault(host) is null or { HasExited: true }))
        {
            string[] options =
                ["--address", Network.AddressOf(host), "--tls", sandbox["s/certs/silo"], "--workers", "1", "--probe-timeout", "2"];
            allSilos.Add((host, running[host] = network.Start(host, Cluster.TestSiloPath, ["silo", .. Access, .. options], variables)));
        }
    }

    private Task UntilAsync(Func<bool> condition, string what, bool mendsRedis = true) => Child.UntilAsync(
        () =>
        {
            Supervise(mendsRedis);
            return Task.FromResult(condition());
        },
        what);

    private async Task SurvivesAsync(string what, Func<Task> fault, Weather from = null)
    {
        await UntilAsync(() => Silos.All(host => running[host].Error.Contains("Silo ready")), "the silos are ready");
        network.Set(from ?? Weather.Fair);
        (int before, string id, Stopwatch clock) = (Computations, $"study{++studies}", Stopwatch.StartNew());
        Child client = network.Start(
            Client,
            Child.ChubPath,
            ["run", sandbox.Study, "--out", sandbox[id], "--id", id, "--tls", sandbox["s/certs/client"], "--timeout", "60", .. Access],
            variables);
        await UntilAsync(() => Computations >= before + 6 || client.HasExited, "some fits are done");
        Assert.True(Computations < before + Fits, "The study was over before the fault, so this test shows nothing.");

        await fault();
        await UntilAsync(() => client.HasExited, $"the study ends, with {what}");

        Finished run = await client.FinishAsync();
        Say($"{what}: {clock.Elapsed.TotalSeconds:F0} s, {Computations - before} computations, {allSilos.Count} silos so far");
        Assert.True(run.Status == 0, $"{what}: {run.Error}");
        Assert.Equal(expected, File.ReadAllBytes(sandbox[$"{id}/results.json"]));
        network.Set(Weather.Fair);
    }
}
