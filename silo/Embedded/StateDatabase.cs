using Microsoft.Data.Sqlite;
using Portfolio.Core;
using Portfolio.Grains.Storage;

namespace Portfolio.Silo.Embedded;

/// <summary>The state folder: one SQLite table of versioned values, and a lock that keeps other processes out.</summary>
internal sealed class StateDatabase : IDisposable
{
    private const int NotADatabase = 26;
    private const int Corrupt = 11;

    private readonly FileStream _lock;
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];

    public StateDatabase(string folder)
    {
        _lock = Lock(folder);
        var path = Path.Combine(folder, "state.db");
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        try
        {
            _connection.Open();
            // With the log written ahead, a killed process loses nothing and a power cut only the last writes, never consistency.
            Run("""
                PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL; PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
                CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, version INTEGER NOT NULL, value BLOB NOT NULL);
                """, command => command.ExecuteNonQuery());
        }
        catch (SqliteException failure)
        {
            Dispose();
            throw failure.SqliteErrorCode is NotADatabase or Corrupt
                ? new InputException($"{path}: this is not a state database, or it is damaged. Use another --state.", failure)
                : Store.Refusal(new IOException($"{path}: {failure.Message}"), "write");
        }
    }

    public (long Version, byte[] Value)? Read(string key) => Run<(long, byte[])?>("SELECT version, value FROM state WHERE key = $1", command =>
    {
        using var row = command.ExecuteReader();
        return row.Read() ? (row.GetInt64(0), row.GetFieldValue<byte[]>(1)) : null;
    }, key);

    /// <summary>False when the stored version is not the expected one. Version 0 expects nothing stored.</summary>
    public bool TryWrite(string key, long expected, byte[] value) => Run(
        expected == 0 ? "INSERT OR IGNORE INTO state VALUES ($1, $2 + 1, $3)" : "UPDATE state SET version = $2 + 1, value = $3 WHERE key = $1 AND version = $2",
        command => command.ExecuteNonQuery() == 1, key, expected, value);

    public bool TryDelete(string key, long expected) => Run("DELETE FROM state WHERE key = $1 AND version = $2", command => command.ExecuteNonQuery() == 1, key, expected);

    public void Dispose()
    {
        lock (_commands)
        {
            _commands.Values.ToList().ForEach(command => command.Dispose());
            _connection.Dispose();
        }

        _lock.Dispose();
    }

    // The system drops the lock when its process dies, however it dies.
    private static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, "lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                failure is IOException && File.Exists(path) && failure.Message.Contains("another process", StringComparison.Ordinal)
                    ? $"{folder}: another portfolio command is using this state folder. Wait for it, or give this one its own with --state."
                    : $"{folder}: cannot keep state there. {failure.Message}",
                failure);
        }
    }

    private T Run<T>(string sql, Func<SqliteCommand, T> execute, params ReadOnlySpan<object> arguments)
    {
        lock (_commands)
        {
            var command = _commands[sql] = _commands.GetValueOrDefault(sql) ?? new SqliteCommand(sql, _connection);
            command.Parameters.Clear();
            for (var i = 0; i < arguments.Length; i++)
            {
                command.Parameters.AddWithValue($"${i + 1}", arguments[i]);
            }

            return execute(command);
        }
    }
}
