using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>A client's connection to a cluster.</summary>
internal sealed class ClusterClient(IHost host, IConnectionMultiplexer redis) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    public RedisRoom Room { get; } = new(redis);

    /// <param name="checkEngine">Is told the silos' engine version, if any silo is alive, before the silos themselves are tried.</param>
    /// <exception cref="IOException">Neither Redis nor any silo answered within the time.</exception>
    public static async Task<ClusterClient> ConnectAsync(
        ClusterAccess access, TimeSpan patience, Action<string> checkEngine, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        IConnectionMultiplexer redis = await access.ConnectAsync(patience, cancellation);
        deadline.CancelAfter(patience);
        if (await EngineClaim.ReadAsync(redis) is { } engine) checkEngine(engine);
        else await RefuseIfFullAsync(redis);

        IHost host = Build(access, redis);
        try
        {
            await host.StartAsync(deadline.Token).WaitAsync(deadline.Token);
            return new ClusterClient(host, redis);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            await host.EndAsync(TimeSpan.Zero);
            if (await EngineClaim.ReadAsync(redis) is null) await RefuseIfFullAsync(redis);
            string cause = await EngineClaim.ReadAsync(redis) is null
                ? "None is running: start one with chub silo."
                : "Either they have just died, or their gateway ports are blocked, or they refused this client: "
                  + "give --tls if and only if they do, with a certificate from their authority.";
            await redis.DisposeAsync();
            throw new IOException($"No silo of the cluster at {access.RedisAddress} answered within {patience.TotalSeconds} s. {cause}");
        }
    }

    /// <summary>Erases a study without the silos, for when Redis is too full to let one start.</summary>
    public static async Task EraseAsync(ClusterAccess access, string study, CancellationToken cancellation)
    {
        await using IConnectionMultiplexer redis = await access.ConnectAsync(TimeSpan.FromSeconds(20), cancellation);
        await new RedisStore(redis).EraseAsync(study);
    }

    public async ValueTask DisposeAsync()
    {
        await host.EndAsync(TimeSpan.FromSeconds(2));
        await redis.DisposeAsync();
    }

    private static async Task RefuseIfFullAsync(IConnectionMultiplexer redis)
    {
        var store = new RedisStore(redis);
        if (await store.Room.ProbeAsync()) return;
        string[] studies = await store.KeysAsync(prefix: "", StoredBytes.StudyName);
        await redis.DisposeAsync();
        throw new FullWithoutSilosException([.. studies.Where(GrainKeys.IsStudyId).Order(StringComparer.Ordinal)]);
    }

    private static IHost Build(ClusterAccess access, IConnectionMultiplexer redis)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallersLifetime>();
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(ClusterAccess.NameCluster)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = Gateways.RefreshPeriod)
                .UseRedisClustering(ClusterAccess.MembershipOn(redis))
                .UseConnectionRetryFilter(async (_, cancellation) =>
                {
                    await Task.Delay(300, cancellation);
                    return true;
                });
            client.Services.Replace(ServiceDescriptor.Singleton<IGatewayListProvider, Gateways>());
            if (access.Identity is { } identity) client.UseTls(identity.Configure);
        });
        return builder.Build();
    }
}

/// <param name="studies">The ids of those that Redis holds.</param>
internal sealed class FullWithoutSilosException(string[] studies) : IOException(
    $"{RedisRoom.Full} No silo is running, and none can start until then. "
    + (studies is [] ? "It holds no study." : $"Its studies are: {string.Join(", ", studies)}."))
{
    public string[] Studies => studies;
}
