using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace ChubMackerel.Silo;

/// <summary>What every silo has, embedded or in a cluster.</summary>
internal static class SiloSetup
{
    /// <summary>
    /// Call it after Orleans is added: hosted services stop in reverse order, and the workers must drain while the silo still runs.
    /// </summary>
    public static IServiceCollection AddWorkers(this IServiceCollection services, WorkOptions options)
    {
        services.TryAddSingleton(new Engine(Codec.EngineVersion));
        services.Configure<HostOptions>(
            host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan); // Those who stop a silo give their own limit.
        services.Configure<SiloMessagingOptions>(
            messaging => messaging.MaxRequestProcessingTime = options.UnitTimeout * 4 + TimeSpan.FromHours(2));

        // Grains are short-lived, and the dashboard walks the whole of this cache every second.
        services.Configure<GrainDirectoryOptions>(directory => directory.CacheSize = 20_000);
        return services
            .AddMetrics()
            .AddSingleton<IHostLifetime, CallersLifetime>()
            .AddSingleton<Shutdown>()
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(provider => provider.GetRequiredService<Shutdown>())
            .AddSingleton(options)
            .AddSingleton<ComputeThreads>()
            .AddSingleton<IComputer>(provider => provider.GetRequiredService<ComputeThreads>())
            .AddSingleton<WorkMetrics>()
            .AddSingleton<Troubles>()
            .AddSingleton<Reporter>()
            .AddSingleton<LeaseRunner>()
            .AddHostedService<Workers>();
    }
}
