using ChubMackerel.Grains;
using Microsoft.Data.Sqlite;
using Orleans.Storage;

namespace ChubMackerel.Silo.Embedded;

/// <summary>Grain state in one SQLite file, for a silo that has the file to itself.</summary>
/// <remarks>
/// Only outcomes outlive a run. The next run submits its study afresh, and so finds whichever of them it still needs. The
/// write-ahead log keeps every acknowledged write through a kill -9; a power cut can lose the last few, which are then recomputed.
/// A file that proves damaged is rebuilt from the rows that can be read.
/// </remarks>
internal sealed class SqliteStorage : IGrainStorage, IStateStore, IDisposable
{
    private const string DropAllButOutcomes = $"DELETE FROM state WHERE name <> '{StoredBytes.OutcomeName}'";
    private const string TheRow = "FROM state WHERE key = $key AND name = $name";

    private readonly Lock gate = new();
    private readonly TaskCompletionSource<IOException> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly string path;
    private SqliteFile? file;

    /// <exception cref="IOException">The file cannot be used.</exception>
    public SqliteStorage(string path)
    {
        this.path = path;
        try
        {
            Use(open => open.Scalar(DropAllButOutcomes));
        }
        catch
        {
            file?.Dispose();
            throw;
        }
    }

    /// <summary>Completes if the file fails, as on a full disk. Unlike a lost connection, that is not worth waiting out.</summary>
    public Task<IOException> Failure => failure.Task;

    public bool WasRebuilt { get; private set; }

    /// <summary>A full disk is a <see cref="Failure"/>.</summary>
    public string? Refusal => null;

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        object? value = Use(open => open.Scalar($"SELECT bytes {TheRow}", grainId.Key.ToString(), stateName));
        grainState.State = (T)(object)new StoredBytes { Bytes = value as byte[] ?? [] };
        grainState.RecordExists = value is not null;
        return Task.CompletedTask;
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        Use(open => open.Put(grainId.Key.ToString(), stateName, ((StoredBytes)(object)grainState.State!).Bytes));
        grainState.RecordExists = true;
        return Task.CompletedTask;
    }

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        await EraseAsync([grainId.Key.ToString()], stateName);
        await ReadStateAsync(stateName, grainId, grainState);
    }

    public Task<byte[][]> OutcomesAsync(IEnumerable<string> keys) => Task.FromResult<byte[][]>(
        [.. keys.Select(key => Use(open => open.Scalar($"SELECT bytes {TheRow}", key, StoredBytes.OutcomeName)) as byte[] ?? [])]);

    public Task<string[]> KeysAsync(string prefix, string name) => Task.FromResult(
        Use(open => open.Texts("SELECT key FROM state WHERE substr(key, 1, length($key)) = $key AND name = $name", prefix, name)));

    public Task<long> BytesAsync(IEnumerable<string> keys, string name) =>
        Task.FromResult(keys.Sum(key => Use(open => open.Scalar($"SELECT length(bytes) {TheRow}", key, name)) as long? ?? 0));

    public Task EraseAsync(IEnumerable<string> keys, string name)
    {
        foreach (string key in keys) Use(open => open.Scalar($"DELETE {TheRow}", key, name));
        return Task.CompletedTask;
    }

    public Task EraseAsync(string key) => Task.FromResult(
        Use(open => open.Scalar("DELETE FROM state WHERE key = $key OR substr(key, 1, length($key) + 1) = $key || '/'", key)));

    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                if (!Failure.IsCompleted) file?.Scalar($"{DropAllButOutcomes}; PRAGMA incremental_vacuum");
            }
            catch (SqliteException)
            {
                // This only saves space, and the next run does it again.
            }

            file?.Dispose();
            failure.TrySetResult(new IOException($"The store of outcomes, {path}, is closed."));
        }
    }

    private void Use(Action<SqliteFile> step) => Use(open =>
    {
        step(open);
        return true;
    });

    private T Use<T>(Func<SqliteFile, T> step)
    {
        lock (gate)
        {
            if (Failure.IsCompleted) throw Failure.Result;
            try
            {
                try
                {
                    return step(file ?? Open());
                }
                catch (SqliteException damage) when (file is not null && SqliteFile.IsDamage(damage))
                {
                    file.Rebuild();
                    WasRebuilt = true;
                    return step(Open());
                }
            }
            catch (Exception cause) when (cause is SqliteException or IOException or UnauthorizedAccessException)
            {
                failure.TrySetResult(cause as IOException ?? Unusable(cause));
                throw Failure.Result;
            }
        }
    }

    private SqliteFile Open()
    {
        file = new SqliteFile(path);
        file.Prepare();
        return file;
    }

    private IOException Unusable(Exception cause) => new(
        $"The store of outcomes, {path}, has failed ({cause.Message}) "
        + "Check the disk's free space and the folder's permissions, then run again; stored fits are kept.");
}
