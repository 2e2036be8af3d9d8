using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.Hosting;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>
/// A key in Redis that names the engine of the running silos, and lapses when the last of them stops. It keeps a silo of another
/// engine from joining, and tells a client of a mismatch without relying on any grain contract.
/// </summary>
internal sealed class EngineClaim(IConnectionMultiplexer redis, Engine engine, Troubles troubles) : BackgroundService
{
    private const string Key = $"{ClusterAccess.Name}/engine";

    /// <summary>It deletes first, so that a full Redis lets it write.</summary>
    private const string TakeUnlessHeld = """
        if (redis.call('GET', KEYS[1]) or ARGV[1]) ~= ARGV[1] then return 0 end
        redis.call('DEL', KEYS[1])
        redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2])
        return 1
        """;

    private static readonly TimeSpan Life = TimeSpan.FromSeconds(10);

    /// <summary>Null if no silo has been heard from lately.</summary>
    public static async Task<string?> ReadAsync(IConnectionMultiplexer redis) => await redis.GetDatabase().StringGetAsync(Key);

    /// <summary>Waits out the claim of silos that have just stopped, as in an upgrade.</summary>
    public static async Task TakeAsync(IConnectionMultiplexer redis, string engine, CancellationToken cancellation)
    {
        DateTimeOffset deadline = DateTimeOffset.UtcNow + Life * 1.2;
        for (; !await TryTakeAsync(redis, engine); await Task.Delay(500, cancellation))
        {
            if (DateTimeOffset.UtcNow > deadline)
            {
                throw new IOException(
                    $"The running silos have engine {await ReadAsync(redis)}, but this chub has engine {engine}. "
                    + "Stop them all before starting another release.");
            }
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => troubles.RepeatAsync(
        async () =>
        {
            await Task.Delay(Life / 5, stoppingToken);
            if (!await TryTakeAsync(redis, engine.Version))
            {
                throw new IOException("Silos of another engine have joined this cluster. Stop them, or this one.");
            }
        },
        stoppingToken);

    private static async Task<bool> TryTakeAsync(IConnectionMultiplexer redis, string engine) =>
        (bool)await redis.GetDatabase().ScriptEvaluateAsync(TakeUnlessHeld, [Key], [engine, (int)Life.TotalSeconds]);
}
