using ChubMackerel.Grains;
using Orleans.Persistence;
using Orleans.Storage;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>How grain state lies in Redis: the codec's bytes as they are, under keys that start with the study's id.</summary>
internal sealed class RedisStore(IConnectionMultiplexer redis) : IGrainStorageSerializer, IStateEraser
{
    public const string Prefix = $"{ClusterAccess.Name}/state/";

    public void Configure(RedisStorageOptions options)
    {
        options.ConfigurationOptions = new ConfigurationOptions();
        options.CreateMultiplexer = _ => Task.FromResult((redis, true));
        options.GetStorageKey = (stateName, grain) => $"{Prefix}{grain.Key}/{stateName}";
        options.GrainStorageSerializer = this;
        options.DeleteStateOnClear = true;
    }

    public BinaryData Serialize<T>(T? input) => new(((StoredBytes)(object)input!).Bytes);

    public T Deserialize<T>(BinaryData input) => (T)(object)new StoredBytes { Bytes = input.ToArray() };

    public async Task EraseAsync(string key)
    {
        IDatabase database = redis.GetDatabase();
        await foreach (
            RedisKey[] keys in redis.GetServers()[0].KeysAsync(database.Database, $"{Prefix}{key}/*", pageSize: 2000).Chunk(2000))
        {
            await database.KeyDeleteAsync(keys);
        }
    }

    /// <summary>The ways in which this Redis is set up to lose studies.</summary>
    public async Task<IEnumerable<string>> RisksAsync()
    {
        IDatabase database = redis.GetDatabase();
        var risks = new List<string>();
        try
        {
            string[] info = $"{await database.ExecuteAsync("INFO")}".Split(['\r', '\n']);
            if (!info.Contains("aof_enabled:1"))
            {
                risks.Add("Redis has no append-only file, so its restart loses studies. Set appendonly yes.");
            }

            if (!info.Contains("maxmemory_policy:noeviction"))
            {
                risks.Add("Redis may evict keys, which loses studies. Set maxmemory-policy noeviction.");
            }

            if ((string?[]?)await database.ExecuteAsync("CONFIG", "GET", "appendfsync") is [_, "no"])
            {
                risks.Add("Redis never flushes its append-only file, so a power cut loses studies. Set appendfsync everysec.");
            }
        }
        catch (RedisServerException)
        {
            risks.Add(
                "Redis will not show all its settings. Make sure of appendonly yes, appendfsync everysec and maxmemory-policy noeviction.");
        }

        return risks;
    }
}
