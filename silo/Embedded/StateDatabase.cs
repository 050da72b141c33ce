using System.Globalization;
using System.Text;
using Microsoft.Data.Sqlite;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;
using static SQLitePCL.raw;

namespace Portfolio.Silo.Embedded;

/// <summary>A state folder's values, in one SQLite table that several processes may have open.</summary>
internal sealed class StateDatabase : IValueStore, IDisposable
{
    // Whatever type damage has left it with.
    private const string Tag = "hex(version)";

    private readonly StateFolder _folder;
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private bool _maySalvage;
    private bool _mayCheck;

    public StateDatabase(StateFolder folder, bool onlyReads = false)
    {
        _folder = folder;
        (_connection, WasSetUp) = StateFile.Open(folder, onlyReads);
        _maySalvage = _mayCheck = folder.IsOwner;
    }

    /// <summary>Whether it had its table when it was opened.</summary>
    public bool WasSetUp { get; }

    public Task<TaggedBytes?> Read(string key) => Access(() =>
    {
        var found = Execute($"SELECT {Tag}, CAST(value AS BLOB) FROM state WHERE key = $1", [key], command =>
        {
            using var row = command.ExecuteReader();
            return row.Read() ? new TaggedBytes(row.GetString(0), row.IsDBNull(1) ? [] : row.GetFieldValue<byte[]>(1)) : null;
        });
        // It may be another key's row, which a write would then destroy.
        CheckStructureIf(_mayCheck && found is not null && !(Checksum.IsPresent(found.Bytes) && Checksum.Matches(key, found.Bytes)));
        return found;
    });

    public Task<string?> TagOf(string key) => Access(() => StoredTag(key));

    public Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose) => Access(() =>
    {
        // At random, since a count would start again after a deletion and let a stale writer through.
        var version = Random.Shared.NextInt64(1, long.MaxValue / 2);
        var tag = Convert.ToHexString(Encoding.ASCII.GetBytes(version.ToString(CultureInfo.InvariantCulture)));
        var isWritten = expectedTag is null
            ? Changes("INSERT OR IGNORE INTO state VALUES ($1, $2, $3)", key, version, bytes)
            : Changes($"UPDATE state SET version = $2, value = $3 WHERE key = $1 AND {Tag} = $4", key, version, bytes, expectedTag);
        CheckStructureIf(isWritten ? StoredTag(key) is null : StoredTag(key) == expectedTag);
        return isWritten ? tag : null;
    });

    public Task<bool> TryDelete(string key, string expectedTag) => Access(() =>
    {
        var isDeleted = Changes($"DELETE FROM state WHERE key = $1 AND {Tag} = $2", key, expectedTag);
        CheckStructureIf(StoredTag(key) == expectedTag);
        return isDeleted;
    });

    public Task<List<string>> Keys(string prefix) => Access(() =>
        Execute("SELECT key FROM state WHERE key >= $1 AND key < $2", [prefix, prefix + '\uFFFF'], command =>
        {
            using var row = command.ExecuteReader();
            var keys = new HashSet<string>();
            while (row.Read())
            {
                keys.Add(row.IsDBNull(0) ? "" : row.GetString(0));
            }

            return keys.Where(key => key.Length > 0 && key.StartsWith(prefix, StringComparison.Ordinal)).ToList();
        }));

    public Task CheckStructure() => Access(() =>
    {
        CheckStructureIf(isSuspect: true);
        return true;
    });

    public void Dispose()
    {
        lock (_commands)
        {
            ForgetCommands();
            _connection.Dispose();
        }

        if (_folder.FreesRoom)
        {
            _folder.Room.Reserve();
        }
    }

    private void ForgetCommands()
    {
        _commands.Values.ToList().ForEach(command => command.Dispose());
        _commands.Clear();
    }

    private Task<T> Access<T>(Func<T> access)
    {
        lock (_commands)
        {
            try
            {
                return Task.FromResult(access());
            }
            catch (SqliteException failure) when (StateFile.IsOfTheDisk(failure))
            {
                throw StateFile.Refusal(failure, _folder);
            }
            catch (SqliteException failure) when (StateFile.IsDamage(failure))
            {
                ForgetCommands();
                var isMended = _maySalvage && DatabaseSalvage.TryRebuild(_connection, _folder.DatabasePath);
                _maySalvage = _mayCheck = false;
                return isMended ? Access(access) : throw new DamageException($"The state database {_folder.DatabasePath} is damaged.");
            }
        }
    }

    // SQLite does not notice an index that disagrees with its table. Looking reads the whole file, so it is done once, and for a reason.
    private void CheckStructureIf(bool isSuspect)
    {
        if (isSuspect && _mayCheck)
        {
            _mayCheck = false;
            if (Execute("PRAGMA integrity_check(1)", [], command => command.ExecuteScalar()) is not "ok" and var finding)
            {
                throw new SqliteException($"{finding}", SQLITE_CORRUPT);
            }
        }
    }

    private string? StoredTag(string key) => Execute($"SELECT {Tag} FROM state WHERE key = $1", [key], command => (string?)command.ExecuteScalar());

    private bool Changes(string sql, params object[] arguments) => Execute(sql, arguments, command => command.ExecuteNonQuery() == 1);

    private T Execute<T>(string sql, object[] arguments, Func<SqliteCommand, T> execute)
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
