using ChubMackerel.Grains;
using Microsoft.Data.Sqlite;
using Orleans.Storage;

namespace ChubMackerel.Silo.Embedded;

/// <summary>Grain state in one SQLite file, for a silo that has the file to itself.</summary>
/// <remarks>
/// Only outcomes outlive a run. The next run submits its study afresh, and so finds whichever of them it still needs. The
/// write-ahead log keeps every acknowledged write through a kill -9; a power cut can lose the last few, which are then recomputed.
/// </remarks>
internal sealed class SqliteStorage : IGrainStorage, IStateEraser, IDisposable
{
    public const int Format = 1;

    private const string DropAllButOutcomes = $"DELETE FROM state WHERE name <> '{StoredBytes.OutcomeName}'";

    private readonly Lock gate = new();
    private readonly TaskCompletionSource<IOException> failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SqliteConnection connection;
    private readonly string path;

    /// <exception cref="IOException">The file cannot be used.</exception>
    public SqliteStorage(string path)
    {
        this.path = path;
        connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        try
        {
            connection.Open();
            if (Execute("PRAGMA user_version") is not (0L or (long)Format))
            {
                throw new IOException($"A newer chub wrote {path}. Use that version, or another output folder.");
            }

            Execute("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = NORMAL");
            Execute("PRAGMA journal_mode = WAL");
            Execute($"""
                CREATE TABLE IF NOT EXISTS state (key TEXT NOT NULL, name TEXT NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (key, name));
                PRAGMA user_version = {Format};
                {DropAllButOutcomes}
                """);
        }
        catch (Exception cause)
        {
            connection.Dispose();
            if (cause is SqliteException sqlite) throw Unusable(sqlite);
            throw;
        }
    }

    /// <summary>Completes if the file fails, as on a full disk. Unlike a lost connection, that is not worth waiting out.</summary>
    public Task<IOException> Failure => failure.Task;

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var bytes = (byte[]?)Execute("SELECT bytes FROM state WHERE key = $key AND name = $name", grainId.Key.ToString(), stateName);
        grainState.State = (T)(object)new StoredBytes { Bytes = bytes ?? [] };
        grainState.RecordExists = bytes is not null;
        return Task.CompletedTask;
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        Execute(
            "INSERT OR REPLACE INTO state VALUES ($key, $name, $bytes)",
            grainId.Key.ToString(),
            stateName,
            ((StoredBytes)(object)grainState.State!).Bytes);
        grainState.RecordExists = true;
        return Task.CompletedTask;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        Execute("DELETE FROM state WHERE key = $key AND name = $name", grainId.Key.ToString(), stateName);
        return ReadStateAsync(stateName, grainId, grainState);
    }

    public Task EraseAsync(string key)
    {
        Execute("DELETE FROM state WHERE key = $key OR substr(key, 1, length($key) + 1) = $key || '/'", key);
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                if (!Failure.IsCompleted) Execute($"{DropAllButOutcomes}; PRAGMA incremental_vacuum");
            }
            catch (IOException)
            {
                // This only saves space, and the next run does it again.
            }

            connection.Dispose();
        }
    }

    private object? Execute(string sql, string? key = null, string? name = null, byte[]? bytes = null)
    {
        lock (gate)
        {
            try
            {
                using SqliteCommand command = connection.CreateCommand();
                command.CommandText = sql;
                command.Parameters.AddRange([new("$key", key), new("$name", name), new("$bytes", bytes)]);
                return command.ExecuteScalar();
            }
            catch (SqliteException cause)
            {
                IOException error = Unusable(cause);
                failure.TrySetResult(error);
                throw error;
            }
        }
    }

    private IOException Unusable(SqliteException cause)
    {
        const int corrupt = 11, notADatabase = 26;
        string cure = cause.SqliteErrorCode is corrupt or notADatabase
            ? "Delete that file and run again; the fits will be recomputed."
            : "Check the disk's free space and the folder's permissions, then run again; stored fits are kept.";
        return new IOException($"The store of outcomes, {path}, has failed ({cause.Message}) {cure}");
    }
}
