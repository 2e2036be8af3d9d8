using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Providers;
using Orleans.Storage;

namespace ChubMackerel.Silo.Embedded;

/// <summary>A cluster of one inside this process: the same grains and workers, no socket, and SQLite for a store.</summary>
internal sealed class EmbeddedSilo(IHost host, SqliteStorage storage) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <inheritdoc cref="SqliteStorage.Failure"/>
    public Task<IOException> Failure => storage.Failure;

    public static async Task<EmbeddedSilo> StartAsync(string storePath, WorkOptions options)
    {
        var storage = new SqliteStorage(storePath);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo => silo.UseLocalhostClustering(gatewayPort: 0));
        NoListener.ReplaceListeners(builder.Services);
        builder.Services
            .AddSingleton<IGrainStorage>(storage)
            .AddKeyedSingleton<IGrainStorage>(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, storage)
            .AddSingleton<IStateEraser>(storage)
            .AddWorkers(options with { DrainTime = TimeSpan.Zero });
        IHost host = builder.Build();
        await host.StartAsync();
        return new EmbeddedSilo(host, storage);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync(TimeSpan.FromSeconds(5));
        host.Dispose();
        storage.Dispose();
    }
}
