using Microsoft.Data.Sqlite;
using Portfolio.Grains.Storage;

namespace Portfolio.Silo.Embedded;

/// <summary>Rebuilds a database whose own structure is damaged, from the rows that can still be read. The rest are then missing, and are made again.</summary>
internal static class DatabaseSalvage
{
    /// <summary>The file as it was is kept beside it.</summary>
    public static bool TryRebuild(SqliteConnection damaged, string path)
    {
        var rebuiltPath = $"{path}.rebuilt";
        try
        {
            File.Copy(path, $"{path}.damaged", overwrite: true);
            File.Delete(rebuiltPath);
            using var rebuilt = StateFile.Connection(rebuiltPath);
            rebuilt.Open();
            Execute(rebuilt, $"{StateFile.Schema} PRAGMA journal_mode = OFF; BEGIN;");
            // The table and its index each know of rows that the other may have lost.
            foreach (var row in RowIds(damaged, "ORDER BY rowid").Union(RowIds(damaged, "ORDER BY rowid DESC")).Union(RowIds(damaged, "ORDER BY key")))
            {
                Copy(damaged, row, rebuilt);
            }

            Execute(rebuilt, "COMMIT");
            rebuilt.BackupDatabase(damaged);
            return true;
        }
        catch (SqliteException)
        {
            return false;
        }
        finally
        {
            File.Delete(rebuiltPath);
        }
    }

    private static void Execute(SqliteConnection connection, string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    // As far as they can be read.
    private static List<long> RowIds(SqliteConnection damaged, string order)
    {
        var rows = new List<long>();
        try
        {
            using var command = new SqliteCommand($"SELECT rowid FROM state {order}", damaged);
            using var reader = command.ExecuteReader();
            while (reader.Read())
            {
                rows.Add(reader.IsDBNull(0) ? 0 : reader.GetInt64(0));
            }

            return rows;
        }
        catch (SqliteException)
        {
            return rows;
        }
    }

    private static void Copy(SqliteConnection damaged, long row, SqliteConnection rebuilt)
    {
        if (TryRead(damaged, row) is [string key, var version, byte[] value] && (!Checksum.IsPresent(value) || Checksum.Matches(key, value)))
        {
            using var insert = new SqliteCommand("INSERT OR IGNORE INTO state VALUES ($key, $version, $value)", rebuilt);
            insert.Parameters.AddRange([new("$key", key), new("$version", version is long ? version : 1), new("$value", value)]);
            insert.ExecuteNonQuery();
        }
    }

    private static object[]? TryRead(SqliteConnection damaged, long row)
    {
        try
        {
            using var command = new SqliteCommand($"SELECT * FROM state WHERE rowid = {row}", damaged);
            using var reader = command.ExecuteReader();
            return reader.Read() ? [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)] : null;
        }
        catch (SqliteException)
        {
            return null;
        }
    }
}
