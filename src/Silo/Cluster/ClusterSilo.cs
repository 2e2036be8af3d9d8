using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Storage;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>A silo that joins or founds the cluster at a Redis, and works until it is told to stop.</summary>
internal static class ClusterSilo
{
    private static readonly TimeSpan RedisPatience = TimeSpan.FromSeconds(20);

    public static async Task RunAsync(SiloSettings settings, CancellationToken stop)
    {
        settings.CheckSafe();
        settings.CheckPortsAreFree();
        await using IConnectionMultiplexer redis = await settings.Access.ConnectAsync(RedisPatience, stop);
        var store = new RedisStore(redis);
        if (!await store.Room.ProbeAsync()) throw new IOException($"{RedisRoom.Full} No silo can join until then.");
        foreach (string risk in await store.RisksAsync()) LineLogger.Write("warning", risk);
        if (!settings.IsProtected) LineLogger.Write("warning", "Whoever can reach this silo can read, submit and delete studies.");
        if (settings.Access.IsRedisExposed)
        {
            LineLogger.Write("warning", "Redis is on another machine, and is used without TLS or without a password.");
        }

        await EngineClaim.TakeAsync(redis, settings.Engine, stop);

        using IHost host = Build(settings, redis, store);
        await host.StartAsync(stop);
        LineLogger.Write(
            "info",
            $"Silo ready on {settings.Address}, ports {settings.Port} and {settings.GatewayPort}; workers {settings.Work.Workers}; "
            + $"engine {settings.Engine}"
            + (settings.DashboardPort > 0 ? $"; studies page {settings.DashboardUrl}" : ""));

        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        LineLogger.Write("info", "Draining: finishing the units under way, and handing back the rest.");
        await host.StopAsync(settings.Work.DrainTime + TimeSpan.FromSeconds(20));
        LineLogger.Write("info", "Silo stopped.");
    }

    private static IHost Build(SiloSettings settings, IConnectionMultiplexer redis, RedisStore store)
    {
        // Both builders are empty, so that no file or variable of ASP.NET's can open another port.
        WebApplicationBuilder? web = settings.DashboardPort > 0 ? WebApplication.CreateEmptyBuilder(new WebApplicationOptions()) : null;
        HostApplicationBuilder? plain = web is null ? Host.CreateEmptyApplicationBuilder(null) : null;
        IHostApplicationBuilder builder = web ?? (IHostApplicationBuilder)plain!;
        builder.Logging.SetMinimumLevel(LogLevel.Warning).AddProvider(new LineLogger());

        // Hosted services start in this order, so the claim is kept up while Orleans waits to join.
        builder.Services.AddSingleton(redis).AddSingleton<IStateStore>(store).AddSingleton(new Engine(settings.Engine))
            .AddSingleton<IGrainStorage>(store)
            .AddKeyedSingleton<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, store)
            .AddHostedService<EngineClaim>()
            .AddHostedService(provider => new RoomWatch(store.Room, provider.GetRequiredService<Troubles>()));
        builder.Services.AddOrleans(silo =>
        {
            ConfigureOrleans(silo, settings, redis);
            if (web is not null) SiloSite.Add(web, silo, settings);
        });
        builder.Services.AddWorkers(settings.Work);
        return web is null ? plain!.Build() : SiloSite.Map(web.Build(), settings);
    }

    private static void ConfigureOrleans(ISiloBuilder silo, SiloSettings settings, IConnectionMultiplexer redis)
    {
        silo.Configure<ClusterOptions>(ClusterAccess.NameCluster)
            .ConfigureEndpoints(settings.Address, settings.Port, settings.GatewayPort, listenOnAnyHostAddress: false)
            .UseRedisClustering(ClusterAccess.MembershipOn(redis))
            .Configure<ClusterMembershipOptions>(membership =>
            {
                // With the defaults, a silo that starts after all others were killed waits some 100 s for their rows to go stale.
                membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
                membership.ProbeTimeout = settings.ProbeTimeout;
            });
        if (settings.Access.Identity is { } identity) silo.UseTls(identity.Configure);
    }
}
