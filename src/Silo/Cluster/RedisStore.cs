using ChubMackerel.Grains;
using Orleans.Storage;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Grain state in Redis: a hash of the stored bytes and a tag, under a key that starts with the study's id.</summary>
/// <remarks>
/// The layout is that of Orleans' own Redis storage. That one reads the tag as text and needs both fields, so after damage to the tag or
/// to a field's name it can never write the value again.
/// </remarks>
internal sealed class RedisStore(IConnectionMultiplexer redis) : IGrainStorage, IStateStore
{
    public const string Prefix = $"{ClusterAccess.Name}/state/";

    private const string Data = "data", Tag = "etag";
    private const int KeysAtOnce = 2000;

    private const string WriteIfUnchanged = $"""
        if (redis.call('HGET', KEYS[1], '{Tag}') or '') ~= ARGV[1] then return 0 end
        redis.call('HSET', KEYS[1], '{Tag}', ARGV[2], '{Data}', ARGV[3])
        return 1
        """;

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        RedisValue[] fields = await AskAsync(database => database.HashGetAsync(KeyOf(grainId.Key.ToString(), stateName), [Data, Tag]));
        grainState.State = (T)(object)new StoredBytes { Bytes = (byte[]?)fields[0] ?? [] };
        grainState.ETag = Convert.ToHexString((byte[]?)fields[1] ?? []);
        grainState.RecordExists = fields.Any(field => !field.IsNull);
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        byte[] tag = Guid.NewGuid().ToByteArray();
        RedisValue[] arguments = [Convert.FromHexString(grainState.ETag ?? ""), tag, ((StoredBytes)(object)grainState.State!).Bytes];
        RedisKey key = KeyOf(grainId.Key.ToString(), stateName);
        if (!(bool)await AskAsync(database => database.ScriptEvaluateAsync(WriteIfUnchanged, [key], arguments)))
        {
            throw new InconsistentStateException($"{key} has changed since it was read.");
        }

        grainState.ETag = Convert.ToHexString(tag);
        grainState.RecordExists = true;
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await EraseAsync([grainId.Key.ToString()], stateName);
        await ReadStateAsync(stateName, grainId, grainState);
    }

    public async Task<string[]> KeysAsync(string prefix, string name) =>
        [.. (await MatchesAsync(KeyOf($"{prefix}*", name))).Select(key => key.ToString()[Prefix.Length..^(name.Length + 1)]).Distinct()];

    public async Task<long> BytesAsync(IEnumerable<string> keys, string name)
    {
        long bytes = 0;
        foreach (string[] some in keys.Chunk(KeysAtOnce))
        {
            long[] sizes =
                await AskAsync(database => Task.WhenAll(some.Select(key => database.HashStringLengthAsync(KeyOf(key, name), Data))));
            bytes += sizes.Sum();
        }

        return bytes;
    }

    public Task EraseAsync(IEnumerable<string> keys, string name) => DeleteAsync(keys.Select(key => (RedisKey)KeyOf(key, name)));

    public async Task EraseAsync(string key) => await DeleteAsync(await MatchesAsync(KeyOf(key, "*")));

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

    private static string KeyOf(string grainKey, string stateName) => $"{Prefix}{grainKey}/{stateName}";

    private Task<RedisKey[]> MatchesAsync(string pattern) =>
        AskAsync(database => redis.GetServers()[0].KeysAsync(database.Database, pattern, KeysAtOnce).ToArrayAsync().AsTask());

    private async Task DeleteAsync(IEnumerable<RedisKey> keys)
    {
        foreach (RedisKey[] some in keys.Chunk(KeysAtOnce)) await AskAsync(database => database.KeyDeleteAsync(some));
    }

    /// <summary>Redis's own exceptions cannot be sent to another silo.</summary>
    private async Task<T> AskAsync<T>(Func<IDatabase, Task<T>> ask)
    {
        try
        {
            return await ask(redis.GetDatabase());
        }
        catch (Exception cause) when (cause is RedisException or RedisTimeoutException)
        {
            throw new IOException($"Redis failed: {cause.Message}");
        }
    }
}
