using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>A client's connection to a cluster.</summary>
internal sealed class ClusterClient(IHost host, IConnectionMultiplexer redis) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <param name="checkEngine">Is told the silos' engine version, if any silo is alive, before the silos themselves are tried.</param>
    /// <exception cref="IOException">Neither Redis nor any silo answered within the time.</exception>
    public static async Task<ClusterClient> ConnectAsync(
        ClusterAccess access, TimeSpan patience, Action<string> checkEngine, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        IConnectionMultiplexer redis = await access.ConnectAsync(patience, cancellation);
        deadline.CancelAfter(patience);
        if (await EngineClaim.ReadAsync(redis) is { } engine) checkEngine(engine);

        IHost host = Build(access, redis);
        try
        {
            await host.StartAsync(deadline.Token).WaitAsync(deadline.Token);
            return new ClusterClient(host, redis);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            await host.EndAsync(TimeSpan.Zero);
            string cause = await EngineClaim.ReadAsync(redis) is null
                ? "None is running: start one with chub silo."
                : "Either they have just died, or their gateway ports are blocked, or they refused this client: "
                  + "give --tls if and only if they do, with a certificate from their authority.";
            await redis.DisposeAsync();
            throw new IOException($"No silo of the cluster at {access.RedisAddress} answered within {patience.TotalSeconds} s. {cause}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await host.EndAsync(TimeSpan.FromSeconds(2));
        await redis.DisposeAsync();
    }

    private static IHost Build(ClusterAccess access, IConnectionMultiplexer redis)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallersLifetime>();
        builder.UseOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(ClusterAccess.NameCluster)
                .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2))
                .UseRedisClustering(ClusterAccess.MembershipOn(redis))
                .UseConnectionRetryFilter(async (_, cancellation) =>
                {
                    await Task.Delay(300, cancellation);
                    return true;
                });
            if (access.Identity is { } identity) client.UseTls(identity.Configure);
        });
        return builder.Build();
    }
}
