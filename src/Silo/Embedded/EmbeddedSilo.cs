using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Storage;

namespace ChubMackerel.Silo.Embedded;

/// <summary>A cluster of one inside this process: the same grains and workers, no socket, and SQLite for a store.</summary>
internal sealed class EmbeddedSilo(IHost host, SqliteStorage storage) : IAsyncDisposable
{
    /// <summary>No message is lost inside one process, so a late answer means only a slow disk or a pause. Timers take no more.</summary>
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromDays(20);

    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <inheritdoc cref="SqliteStorage.Failure"/>
    public Task<IOException> Failure => storage.Failure;

    /// <summary>What the user should know about the store.</summary>
    public string[] Notices => storage.WasRebuilt
        ? ["The file of stored outcomes was damaged. What could be read from it was kept, and the rest was computed again."]
        : [];

    public static async Task<EmbeddedSilo> StartAsync(string storePath, WorkOptions options)
    {
        var storage = new SqliteStorage(storePath);
        return new EmbeddedSilo(await AwakeClock.RepeatIfPausedAsync(() => StartHostAsync(storage, options), default), storage);
    }

    public async ValueTask DisposeAsync()
    {
        await host.EndAsync(TimeSpan.FromSeconds(5));
        storage.Dispose();
    }

    private static async Task<IHost> StartHostAsync(SqliteStorage storage, WorkOptions options)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo.UseLocalhostClustering(gatewayPort: 0).Configure<SiloMessagingOptions>(messaging =>
            messaging.ResponseTimeout = messaging.SystemResponseTimeout = LongestAnswer));
        NoListener.ReplaceListeners(builder.Services);
        builder.Services
            .AddSingleton<IGrainStorage>(storage)
            .AddKeyedSingleton<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, storage)
            .AddSingleton<IStateStore>(storage)
            .AddWorkers(options with { DrainTime = TimeSpan.Zero });
        IHost host = builder.Build();
        try
        {
            await host.StartAsync();
            return host;
        }
        catch
        {
            await host.EndAsync(TimeSpan.FromSeconds(1));
            throw;
        }
    }
}
