using Microsoft.Data.Sqlite;

namespace ChubMackerel.Silo.Embedded;

/// <summary>One connection to the SQLite file of a store. It knows the file's format, and how to check it and save its rows.</summary>
internal sealed class SqliteFile : IDisposable
{
    public const int Format = 1;

    /// <summary>The application id, "chu" and the format. With the format stated twice, damage is not taken for a newer one.</summary>
    private const long Stamp = 0x63687500 + Format;

    private const string Schema =
        "CREATE TABLE state (key TEXT NOT NULL, name TEXT NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (key, name))";

    private readonly SqliteConnection connection;
    private readonly string path;

    public SqliteFile(string path)
    {
        this.path = path;
        connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        connection.Open();
    }

    /// <summary>Whether an error lies in the file's bytes, and not in the disk, its permissions or another program's lock.</summary>
    public static bool IsDamage(SqliteException error) => error.SqliteErrorCode
        is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB or SQLitePCL.raw.SQLITE_ERROR or SQLitePCL.raw.SQLITE_CONSTRAINT
        or SQLitePCL.raw.SQLITE_TOOBIG or SQLitePCL.raw.SQLITE_READONLY; // A byte of the header can make a file read-only.

    /// <summary>Checks the file's structure, or gives a new one its table. The values are checked as they are used.</summary>
    /// <exception cref="SqliteException">The file is damaged, or cannot be used.</exception>
    /// <exception cref="IOException">A newer chub wrote it.</exception>
    public void Prepare()
    {
        // Before the first read, or SQLite keeps the index of its log in shared memory, which network and synced disks lack.
        Scalar("PRAGMA locking_mode = EXCLUSIVE");
        long format = (long)Scalar("PRAGMA user_version")!;
        if (format > Format && (long)Scalar("PRAGMA application_id")! != Stamp)
        {
            throw new IOException($"A newer chub wrote {path}. Use that version or another output folder, or delete that file.");
        }

        Scalar("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA synchronous = NORMAL; PRAGMA cell_size_check = ON");
        Scalar("PRAGMA journal_mode = WAL");
        if (Scalar("SELECT count(*) FROM sqlite_schema") is 0L && format == 0) Scalar(Schema);
        else if (format is not (0 or Format) || Scalar("SELECT sql FROM sqlite_schema WHERE name = 'state'") is not Schema
            || Scalar("PRAGMA integrity_check(1)") is not "ok")
        {
            throw new SqliteException("Its structure is damaged.", SQLitePCL.raw.SQLITE_CORRUPT);
        }

        Scalar($"PRAGMA application_id = {Stamp}; PRAGMA user_version = {Format}");
    }

    public object? Scalar(string sql, string? key = null, string? name = null, byte[]? bytes = null)
    {
        using SqliteCommand command = Command(sql, key, name, bytes);
        return command.ExecuteScalar();
    }

    public string[] Texts(string sql, string key, string name)
    {
        using SqliteCommand command = Command(sql, key, name, bytes: null);
        using SqliteDataReader rows = command.ExecuteReader();
        var texts = new List<string>();
        while (rows.Read()) texts.Add(rows.GetString(0));
        return [.. texts];
    }

    public void Put(string key, string name, byte[] bytes) =>
        Scalar("INSERT OR REPLACE INTO state VALUES ($key, $name, $bytes)", key, name, bytes);

    /// <summary>Closes this file, and puts in its place a new one with the rows that can still be read.</summary>
    public void Rebuild()
    {
        string rebuilt = $"{path}.new";
        DeleteLog(rebuilt);
        File.Delete(rebuilt);
        using (var target = new SqliteFile(rebuilt))
        {
            target.Prepare();
            target.Scalar("BEGIN");

            // A damaged page ends a scan, so what lies beyond it is reached from the other end.
            foreach ((string key, string name, byte[] bytes) in ReadableRows("ASC").Concat(ReadableRows("DESC")))
            {
                target.Put(key, name, bytes);
            }

            target.Scalar("COMMIT");
            target.Scalar("PRAGMA wal_checkpoint(TRUNCATE)");
        }

        Dispose();
        DeleteLog(path);
        File.Move(rebuilt, path, overwrite: true);
    }

    public void Dispose() => connection.Dispose();

    private static void DeleteLog(string path)
    {
        foreach (string suffix in new[] { "-wal", "-shm", "-journal" }) File.Delete(path + suffix);
    }

    private static T? UnlessDamaged<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SqliteException error) when (IsDamage(error))
        {
            return default;
        }
    }

    private IEnumerable<(string Key, string Name, byte[] Bytes)> ReadableRows(string order)
    {
        using SqliteCommand command = Command(
            "SELECT key, name, bytes FROM state NOT INDEXED "
            + $"WHERE typeof(key) = 'text' AND typeof(name) = 'text' AND typeof(bytes) = 'blob' ORDER BY rowid {order}",
            key: null,
            name: null,
            bytes: null);
        using SqliteDataReader? rows = UnlessDamaged(command.ExecuteReader);
        while (rows is not null && UnlessDamaged(rows.Read)) yield return (rows.GetString(0), rows.GetString(1), (byte[])rows[2]);
    }

    private SqliteCommand Command(string sql, string? key, string? name, byte[]? bytes)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange([new("$key", key), new("$name", name), new("$bytes", bytes)]);
        return command;
    }
}
