using System.Globalization;
using Microsoft.Data.Sqlite;
using Portfolio.Core;
using Portfolio.Grains.Storage;
using static SQLitePCL.raw;

namespace Portfolio.Silo.Embedded;

/// <summary>A state folder's values, in one SQLite table that several processes may have open.</summary>
internal sealed class StateDatabase : IValueStore, IDisposable
{
    // With the log written ahead, a killed process loses nothing and a power cut only the last writes, never consistency.
    public const string Schema = """
        PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL;
        CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, version INTEGER NOT NULL, value BLOB NOT NULL);
        """;

    // Whatever type damage has left it with.
    private const string Tag = "hex(version)";

    private readonly StateFolder _folder;
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private bool _maySalvage;

    public StateDatabase(StateFolder folder)
    {
        var path = folder.DatabasePath;
        (_folder, _connection) = (folder, Connection(path));
        try
        {
            _connection.Open();
            // Setting up takes the write lock, which a visitor would have to wait for.
            var isSetUp = Execute("SELECT count(*) FROM sqlite_schema", command => (long)command.ExecuteScalar()! > 0);
            Execute($"{(isSetUp ? "" : Schema)} PRAGMA synchronous = NORMAL;", command => command.ExecuteNonQuery());
            _maySalvage = folder.IsOwner;
        }
        catch (SqliteException failure)
        {
            Dispose();
            throw failure.SqliteErrorCode == SQLITE_BUSY ? folder.InUse()
                : IsDamage(failure) ? new InputException($"{path}: this is not a state database, or it is damaged. Use another --state.", failure)
                : Store.Refusal(new IOException($"{path}: {failure.Message}"), "write");
        }
    }

    public static SqliteConnection Connection(string path) =>
        new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = 10 }.ToString());

    public Task<TaggedBytes?> Read(string key) => Run($"SELECT {Tag}, CAST(value AS BLOB) FROM state WHERE key = $1", [key], command =>
    {
        using var row = command.ExecuteReader();
        return row.Read() ? new TaggedBytes(row.GetString(0), row.IsDBNull(1) ? [] : row.GetFieldValue<byte[]>(1)) : null;
    });

    public Task<string?> TagOf(string key) => Run($"SELECT {Tag} FROM state WHERE key = $1", [key], command => (string?)command.ExecuteScalar());

    public Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose)
    {
        // At random, since a count would start again after a deletion and let a stale writer through.
        var version = Random.Shared.NextInt64(1, long.MaxValue / 2);
        var tag = Convert.ToHexString(System.Text.Encoding.ASCII.GetBytes(version.ToString(CultureInfo.InvariantCulture)));
        return expectedTag is null
            ? Run("INSERT OR IGNORE INTO state VALUES ($1, $2, $3)", [key, version, bytes], TagIfWritten)
            : Run($"UPDATE state SET version = $2, value = $3 WHERE key = $1 AND {Tag} = $4", [key, version, bytes, expectedTag], TagIfWritten);

        string? TagIfWritten(SqliteCommand command) => command.ExecuteNonQuery() == 1 ? tag : null;
    }

    public Task<bool> TryDelete(string key, string expectedTag) =>
        Run($"DELETE FROM state WHERE key = $1 AND {Tag} = $2", [key, expectedTag], command => command.ExecuteNonQuery() == 1);

    public Task<List<string>> Keys(string prefix) => Run("SELECT key FROM state WHERE key >= $1 AND key < $2", [prefix, prefix + '\uFFFF'], command =>
    {
        using var row = command.ExecuteReader();
        var keys = new HashSet<string>();
        while (row.Read())
        {
            keys.Add(row.IsDBNull(0) ? "" : row.GetString(0));
        }

        return keys.Where(key => key.Length > 0 && key.StartsWith(prefix, StringComparison.Ordinal)).ToList();
    });

    public void Dispose()
    {
        lock (_commands)
        {
            ForgetCommands();
            _connection.Dispose();
        }
    }

    // Our statements are right, so a plain error means that the schema is not.
    private static bool IsDamage(SqliteException failure) => failure.SqliteErrorCode is SQLITE_CORRUPT or SQLITE_NOTADB or SQLITE_TOOBIG or SQLITE_ERROR;

    private void ForgetCommands()
    {
        _commands.Values.ToList().ForEach(command => command.Dispose());
        _commands.Clear();
    }

    private Task<T> Run<T>(string sql, object[] arguments, Func<SqliteCommand, T> execute)
    {
        lock (_commands)
        {
            try
            {
                return Task.FromResult(Execute(sql, execute, arguments));
            }
            catch (SqliteException failure) when (IsDamage(failure))
            {
                ForgetCommands();
                var isMended = _maySalvage && DatabaseSalvage.TryRebuild(_connection, _folder.DatabasePath);
                _maySalvage = false;
                return isMended ? Run(sql, arguments, execute) : throw new DamageException($"The state database {_folder.DatabasePath} is damaged.");
            }
        }
    }

    private T Execute<T>(string sql, Func<SqliteCommand, T> execute, params object[] arguments)
    {
        var command = _commands[sql] = _commands.GetValueOrDefault(sql) ?? new SqliteCommand(sql, _connection);
        command.Parameters.Clear();
        foreach (var (index, argument) in arguments.Index())
        {
            command.Parameters.AddWithValue($"${index + 1}", argument);
        }

        return execute(command);
    }
}
