using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;
using Orleans.Storage;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Grain state in Redis, under keys that start with the study's id.</summary>
/// <remarks>
/// An outcome is a plain string, since whoever else writes it writes the same. All else is a hash of the stored bytes and a tag, as in
/// Orleans' own Redis storage. That one reads the tag as text and needs both fields, so after damage to the tag or to a field's name it
/// can never write the value again.
/// </remarks>
internal sealed class RedisStore : IGrainStorage, IStateStore
{
    public const string Prefix = $"{ClusterAccess.Name}/state/";

    private const string Data = "data", Tag = "etag";
    private const int KeysAtOnce = 2000;

    /// <summary>A full Redis finishes a script that has begun by deleting. So small records can be written even then.</summary>
    private const string WriteIfUnchanged = $"""
        if (redis.call('HGET', KEYS[1], '{Tag}') or '') ~= ARGV[1] then return 0 end
        if ARGV[4] == '1' then redis.call('DEL', KEYS[1]) end
        redis.call('HSET', KEYS[1], '{Tag}', ARGV[2], '{Data}', ARGV[3])
        return 1
        """;

    /// <summary>In format 1 an outcome was a hash too.</summary>
    private const string Weigh = $"""
        local bytes = 0
        for _, key in ipairs(KEYS) do
            bytes = bytes + (redis.call('TYPE', key).ok == 'hash' and redis.call('HSTRLEN', key, '{Data}') or redis.call('STRLEN', key))
        end
        return bytes
        """;

    private readonly IConnectionMultiplexer redis;
    private readonly Gathering<RedisKey, RedisValue> outcomeReads;
    private readonly Gathering<KeyValuePair<RedisKey, RedisValue>, bool> outcomeWrites;

    public RedisStore(IConnectionMultiplexer redis)
    {
        (this.redis, Room) = (redis, new RedisRoom(redis));
        outcomeReads = new(keys => AskAsync(database => database.StringGetAsync(keys)));
        outcomeWrites = new(async all => [.. Enumerable.Repeat(await AskAsync(database => database.StringSetAsync(all)), all.Length)]);
    }

    public RedisRoom Room { get; }

    public string? Refusal => Room.IsFull ? RedisRoom.Full : null;

    public async Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        RedisKey key = KeyOf(grainId.Key.ToString(), stateName);
        RedisValue[] fields = stateName == StoredBytes.OutcomeName
            ? [await outcomeReads.AskAsync(key), RedisValue.Null]
            : await AskAsync(database => database.HashGetAsync(key, [Data, Tag]));
        grainState.State = (T)(object)new StoredBytes { Bytes = (byte[]?)fields[0] ?? [] };
        grainState.ETag = Convert.ToHexString((byte[]?)fields[1] ?? []);
        grainState.RecordExists = fields.Any(field => !field.IsNull);
    }

    public async Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        byte[] tag = Guid.NewGuid().ToByteArray(), bytes = ((StoredBytes)(object)grainState.State!).Bytes;
        RedisKey key = KeyOf(grainId.Key.ToString(), stateName);
        if (stateName == StoredBytes.OutcomeName) await outcomeWrites.AskAsync(new(key, bytes));
        else if (stateName == StoredBytes.BytesName)
        {
            // Nothing is built on what these held before, so they can do without a script, which copies its arguments several times.
            await AskAsync(async database =>
            {
                await database.HashSetAsync(key, [new(Tag, tag), new(Data, bytes)]);
                return true;
            });
        }
        else
        {
            bool isRecord = stateName is StoredBytes.StudyName or StoredBytes.ListName;
            RedisValue[] arguments = [Convert.FromHexString(grainState.ETag ?? ""), tag, bytes, isRecord];
            if (!(bool)await AskAsync(database => database.ScriptEvaluateAsync(WriteIfUnchanged, [key], arguments)))
            {
                throw new InconsistentStateException($"{key} has changed since it was read.");
            }
        }

        grainState.ETag = Convert.ToHexString(tag);
        grainState.RecordExists = true;
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await EraseAsync([grainId.Key.ToString()], stateName);
        await ReadStateAsync(stateName, grainId, grainState);
    }

    public async Task<byte[][]> OutcomesAsync(IEnumerable<string> keys) => Array.ConvertAll(
        await AskAsync(database => database.StringGetAsync([.. keys.Select(key => (RedisKey)KeyOf(key, StoredBytes.OutcomeName))])),
        value => (byte[]?)value ?? []);

    public async Task<string[]> KeysAsync(string prefix, string name) =>
        [.. (await MatchesAsync(KeyOf($"{prefix}*", name))).Select(key => key.ToString()[Prefix.Length..^(name.Length + 1)]).Distinct()];

    public async Task<long> BytesAsync(IEnumerable<string> keys, string name)
    {
        long bytes = 0;
        foreach (string[] some in keys.Chunk(KeysAtOnce))
        {
            RedisKey[] named = [.. some.Select(key => (RedisKey)KeyOf(key, name))];
            bytes += (long)await AskAsync(database => database.ScriptEvaluateAsync(Weigh, named));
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
            throw Room.IsCauseOf(cause) ? new RefusedException(RedisRoom.Full) : new IOException($"Redis failed: {cause.Message}");
        }
        catch (OperationCanceledException)
        {
            throw new IOException("The connection to Redis was lost.");
        }
    }
}
