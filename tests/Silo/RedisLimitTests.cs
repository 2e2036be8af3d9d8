using System.Net;
using ChubMackerel.Client;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using StackExchange.Redis;

namespace ChubMackerel.Tests.Silo;

/// <summary>A real Redis that runs out of memory, or loses its last writes.</summary>
[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class RedisLimitTests : IAsyncDisposable
{
    private const string Full = "Redis is full: it has reached its maxmemory";

    private readonly Cluster cluster = new();
    private readonly Sandbox sandbox = new();

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        sandbox.Dispose();
    }

    [Fact]
    public async Task A_full_Redis_is_foreseen_and_named_and_studies_can_still_be_cancelled_and_deleted()
    {
        const int fits = 120;
        using var http = new HttpClient();
        using Sandbox other = new Sandbox().WithGrid(40, firstM: 0.31);
        await cluster.StartSilosAsync(1);
        SiloProcess silo = cluster.Silos[0];
        await using IConnectionMultiplexer redis = await cluster.ConnectAsync();
        await LeaveAsync(bytes: 1_500_000);

        Finished submit = await cluster.ChubAsync("submit", sandbox.WithGrid(fits).Study, "--id", "large");
        Assert.Matches(@"warning: The study needs about [23](\.\d)? MB of Redis's memory.* is left", submit.Error);
        var large = new StudyClient(await cluster.CallerAsync(), "large");
        await Child.UntilAsync(async () => (await large.StatusAsync()).Waiting?.Contains(Full) == true, "the status names the cause");
        HttpResponseMessage ready = await http.GetAsync($"{silo.Page}health/ready", TestContext.Current.CancellationToken);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, ready.StatusCode);
        Assert.Contains(Full, await ready.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));

        // Room lets it go on, and no outcome was lost meanwhile.
        await redis.GetDatabase().ExecuteAsync("CONFIG", "SET", "maxmemory", "0");
        Assert.Equal(StudyState.Finished, (await large.WatchAsync().LastAsync(TestContext.Current.CancellationToken)).State);
        Assert.Equal(Enumerable.Repeat(1, fits), cluster.Computations().Values);

        other.Replace("[grid.m.m0]", $"[grid.m.long]\ndata.natural_mortality = {TestSilo.Faults.Hangs}\n[grid.m.m0]");
        StudyClient second = await cluster.SubmitAsync("second", other);
        await LeaveAsync(bytes: -1_000_000);
        Assert.Contains(Full, (await Assert.ThrowsAsync<RefusedException>(() => cluster.SubmitAsync("third", other))).Message);
        Finished joining = await cluster.StartSilo().Process.FinishAsync();
        Assert.Matches($"error: {Full}.*No silo can join", joining.Error);
        Assert.Equal("Study second is cancelled.\n", (await cluster.ChubAsync("cancel", "second")).Error);
        await second.DeleteAsync();
        Assert.Empty(await cluster.KeysAsync("*/second/*"));
        Assert.Contains(Full, silo.Process.Error);

        // With no silo left, and none able to start, delete goes to Redis itself.
        silo.Process.Kill();
        await redis.GetDatabase().KeyDeleteAsync("chub/engine");
        Assert.Matches($"{Full}.*Its studies are: large\\.", (await cluster.ChubAsync("list")).Error);
        Assert.Equal(0, (await cluster.ChubAsync("delete", "large")).Status);
        Assert.Empty(await cluster.KeysAsync("*/large/*"));
        Assert.True(await new RedisRoom(redis).ProbeAsync());

        async Task LeaveAsync(long bytes)
        {
            string used =
                redis.GetServers()[0].Info("memory").SelectMany(section => section).Single(pair => pair.Key == "used_memory").Value;
            await redis.GetDatabase().ExecuteAsync("CONFIG", "SET", "maxmemory", long.Parse(used, provider: null) + bytes);
        }
    }

    /// <summary>The log is cut as a power cut would cut it, while the silo goes on believing that the study has finished.</summary>
    [Fact]
    public async Task What_Redis_loses_of_its_last_writes_is_computed_again()
    {
        byte[] expected = await sandbox.WithGrid(40).ResultsAsync("embedded");
        StudyFile study = StudyFile.Read(sandbox.Study);
        await cluster.StartSilosAsync(1);
        (string Id, string Key, bool NeedsFiles)[] cuts =
            [("a", "/study", false), ("b", "/part", false), ("c", "/outcome", false), ("d", "/scenarios/inputs", true)];
        foreach ((string id, string key, bool needsFiles) in cuts)
        {
            StudyClient client = await cluster.SubmitAsync(id, sandbox);
            StudyStatus status = await client.WatchAsync().LastAsync(TestContext.Current.CancellationToken);

            // A part that has been fetched is no longer in the silo's memory.
            for (int part = 0; part < status.Parts; part++) await client.TryPartAsync(status, part);
            cluster.Redis.Kill();
            string log = Directory.GetFiles(cluster.RedisFolder, "*.aof", SearchOption.AllDirectories).Single();
            byte[] bytes = File.ReadAllBytes(log);
            File.WriteAllBytes(log, bytes[..bytes.AsSpan().LastIndexOf(System.Text.Encoding.ASCII.GetBytes($"{key}\r\n"))]);
            cluster.StartRedis();

            using OutputFolder folder = OutputFolder.Open(sandbox[id], []);
            await (needsFiles ? client.FinishAsync(study, folder) : client.FetchAsync(await client.StatusAsync(), folder));
            Assert.Equal(expected, File.ReadAllBytes(sandbox[$"{id}/results.json"]));
        }
    }
}
