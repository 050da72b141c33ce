using Microsoft.Data.Sqlite;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using static SQLitePCL.raw;

namespace Portfolio.Silo.Embedded;

/// <summary>Opens a state folder's SQLite file, also on a full disk, and puts its failures into words.</summary>
internal static class StateFile
{
    // With the log written ahead, a killed process loses nothing and a power cut only the last writes, never consistency.
    public const string Schema = """
        PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL;
        CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, version INTEGER NOT NULL, value BLOB NOT NULL);
        """;

    /// <summary>With less, a deletion keeps its log short.</summary>
    private const long AmpleBytes = 64 << 20;

    public static SqliteConnection Connection(string path, SqliteOpenMode mode = SqliteOpenMode.ReadWriteCreate) =>
        new(new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 10 }.ToString());

    /// <summary>With whether it had its table already.</summary>
    public static (SqliteConnection Connection, bool WasSetUp) Open(StateFolder folder, bool onlyReads)
    {
        if (folder.FreesRoom)
        {
            folder.Room.Release();
        }
        else if (folder.IsOwner)
        {
            folder.Room.Reserve();
        }

        try
        {
            try
            {
                return Open(folder, onlyReads, isAlone: false);
            }
            catch (SqliteException failure) when (!onlyReads && IsForLackOfRoom(failure, folder))
            {
                return Open(folder, onlyReads, isAlone: true);
            }
        }
        catch (SqliteException failure)
        {
            throw NotOpened(failure, folder, onlyReads);
        }
    }

    // Our statements are right, so a plain error means that the schema is not.
    public static bool IsDamage(SqliteException failure) =>
        failure.SqliteErrorCode is SQLITE_CORRUPT or SQLITE_NOTADB or SQLITE_TOOBIG or SQLITE_ERROR;

    public static bool IsOfTheDisk(SqliteException failure) => failure.SqliteErrorCode is SQLITE_FULL or SQLITE_IOERR or SQLITE_CANTOPEN;

    public static StorageException Refusal(SqliteException failure, StateFolder folder)
    {
        if (!IsForLackOfRoom(failure, folder))
        {
            var hint = failure.SqliteErrorCode == SQLITE_IOERR ? " It may have met a quota, or ulimit -f." : "";
            return new($"The store refused a write or a read: {folder.DatabasePath}: {failure.Message}{hint}");
        }

        return new($"The disk that holds {folder.Path} is full. " + (folder.FreesRoom
            ? "Even a deletion needs some room: free 20 MB there, or move the folder."
            : "Free some room: 'portfolio delete' can, if it has a study."));
    }

    private static bool IsForLackOfRoom(SqliteException failure, StateFolder folder) =>
        failure.SqliteErrorCode == SQLITE_FULL || (IsOfTheDisk(failure) && folder.Room.IsFull);

    private static (SqliteConnection, bool) Open(StateFolder folder, bool onlyReads, bool isAlone)
    {
        var connection = Connection(folder.DatabasePath, onlyReads ? SqliteOpenMode.ReadOnly : default);
        try
        {
            connection.Open();
            // Processes share the log through a file of 32 kB. One that has the database to itself needs none.
            Execute(connection, isAlone ? "PRAGMA locking_mode = EXCLUSIVE" : "SELECT 1");
            // Setting up takes the write lock, which a visitor would have to wait for.
            var wasSetUp = (long)Execute(connection, "SELECT count(*) FROM sqlite_schema")! > 0;
            Execute(connection, $"{(wasSetUp || onlyReads ? "" : Schema)} PRAGMA synchronous = NORMAL;");
            if (folder.IsOwner)
            {
                ChooseJournal(connection, folder);
            }

            return (connection, wasSetUp);
        }
        catch (SqliteException)
        {
            connection.Dispose();
            throw;
        }
    }

    private static void ChooseJournal(SqliteConnection connection, StateFolder folder)
    {
        if (folder.FreesRoom && folder.Room.FreeBytes < AmpleBytes)
        {
            Execute(connection, "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA wal_autocheckpoint = 32;");
        }

        // The last resort, for a folder with no reserve. A kill in the middle of a write can then damage the file.
        var hasNoRoom = folder.FreesRoom && folder.Room.IsFull;
        Execute(connection, hasNoRoom ? "PRAGMA journal_mode = MEMORY" : "PRAGMA journal_mode = WAL");
    }

    private static Exception NotOpened(SqliteException failure, StateFolder folder, bool onlyReads)
    {
        var path = folder.DatabasePath;
        if (onlyReads && failure.SqliteErrorCode is SQLITE_READONLY or SQLITE_CANTOPEN && !folder.Room.IsFull)
        {
            return new StorageException(
                $"{path} cannot be opened. SQLite keeps two files beside it, so even a reader must be able to write to the folder.");
        }

        if (IsDamage(failure))
        {
            return new InputException($"{path}: this is not a state database, or it is damaged. Use another --state.", failure);
        }

        return failure.SqliteErrorCode == SQLITE_BUSY ? folder.InUse() : Refusal(failure, folder);
    }

    // Every statement runs, and the first one's value is given.
    private static object? Execute(SqliteConnection connection, string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        using var rows = command.ExecuteReader();
        var first = rows.Read() ? rows.GetValue(0) : null;
        while (rows.NextResult())
        {
        }

        return first;
    }
}
