using ChubMackerel.Grains;
using ChubMackerel.Silo.Compute;
using Microsoft.Extensions.Hosting;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Whether Redis has reached its maxmemory, and how far it is from that.</summary>
internal sealed class RedisRoom(IConnectionMultiplexer redis)
{
    public const string Full =
        "Redis is full: it has reached its maxmemory. Raise that, or make room with chub delete.";

    public static readonly TimeSpan ProbeInterval = TimeSpan.FromSeconds(1);

    private const string ProbeKey = $"{ClusterAccess.Name}/room";

    private long refusedAt;

    /// <summary>Whether it has lately refused a write. A large one may fail where a probe does not, so a success proves nothing.</summary>
    public bool IsFull => AwakeClock.Now.UtcTicks - Volatile.Read(ref refusedAt) < 3 * ProbeInterval.Ticks;

    /// <summary>Whether an error of Redis is for want of memory. If so, that is remembered.</summary>
    public bool IsCauseOf(Exception error)
    {
        if (error is not RedisServerException || !error.Message.Contains("OOM command not allowed", StringComparison.Ordinal)) return false;
        Volatile.Write(ref refusedAt, AwakeClock.Now.UtcTicks);
        return true;
    }

    /// <summary>Whether Redis would take a write now. The probe changes nothing, since its key never exists.</summary>
    public async Task<bool> ProbeAsync()
    {
        try
        {
            await redis.GetDatabase().StringSetAsync(ProbeKey, "", when: When.Exists);
            return true;
        }
        catch (RedisServerException error) when (IsCauseOf(error))
        {
            return false;
        }
    }

    /// <summary>The bytes left below maxmemory. Null if there is no limit, or Redis will not say.</summary>
    public async Task<long?> FreeBytesAsync()
    {
        try
        {
            string[] lines = $"{await redis.GetDatabase().ExecuteAsync("INFO", "memory")}".Split(['\r', '\n']);
            return Figure("maxmemory") is > 0 and var most
                ? Math.Max(0, most - Figure("used_memory") + Figure("mem_not_counted_for_evict"))
                : null;

            long Figure(string name) =>
                lines.Select(line => line.Split(':')).Where(pair => pair[0] == name).Sum(pair => long.Parse(pair[1], provider: null));
        }
        catch (Exception cause) when (cause is RedisException or RedisTimeoutException)
        {
            return null;
        }
    }
}

/// <summary>Keeps a silo's <see cref="RedisRoom"/> up to date while it has nothing to write, and its log too.</summary>
internal sealed class RoomWatch(RedisRoom room, Troubles troubles) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => troubles.RepeatAsync(
        async () =>
        {
            await Task.Delay(RedisRoom.ProbeInterval, stoppingToken);
            if (!await room.ProbeAsync()) throw new IOException(RedisRoom.Full);
        },
        stoppingToken);
}
