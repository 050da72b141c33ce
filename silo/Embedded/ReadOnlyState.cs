using System.Diagnostics;
using Portfolio.Grains.Storage;

namespace Portfolio.Silo.Embedded;

/// <summary>A state folder's values, for a viewer that stays for days. A folder that has no database yet is empty.</summary>
internal sealed class ReadOnlyState(StateFolder folder) : IValueStore, IDisposable
{
    /// <summary>The file is opened again so often, since the folder may have been deleted or replaced.</summary>
    private static readonly TimeSpan LongestOpen = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private StateDatabase? _database;
    private long _opened;

    public Task<TaggedBytes?> Read(string key) => Access(database => database.Read(key), whenEmpty: null);

    public Task<string?> TagOf(string key) => Access(database => database.TagOf(key), whenEmpty: null);

    public Task<List<string>> Keys(string prefix) => Access(database => database.Keys(prefix), whenEmpty: []);

    public Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose) => throw Refusal();

    public Task<bool> TryDelete(string key, string expectedTag) => throw Refusal();

    public void Dispose()
    {
        lock (_gate)
        {
            _database?.Dispose();
            _database = null;
        }
    }

    private static NotSupportedException Refusal() => new("A viewer only reads.");

    // The database answers before it returns.
    private Task<T> Access<T>(Func<StateDatabase, Task<T>> read, T whenEmpty)
    {
        lock (_gate)
        {
            if (_database is not { WasSetUp: true } || Stopwatch.GetElapsedTime(_opened) > LongestOpen)
            {
                Dispose();
                _database = File.Exists(folder.DatabasePath) ? new StateDatabase(folder, onlyReads: true) : null;
                _opened = Stopwatch.GetTimestamp();
            }

            return _database is { WasSetUp: true } ? read(_database) : Task.FromResult(whenEmpty);
        }
    }
}
