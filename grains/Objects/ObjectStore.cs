using System.IO.Hashing;
using System.Text;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Objects;

/// <summary>The cluster's object store, if it has one, with its failures put in words for the user.</summary>
internal sealed class ObjectStore(ILocalSiloDetails silo, TimeProvider clock, IObjectStore? objects = null)
{
    /// <summary>Always there, so that a folder that is not mounted cannot pass for one that has lost its objects.</summary>
    public const string Marker = "marker";

    private const int LongestCause = 300;

    /// <summary>A failure that took longer is repeated at once for this long. One in 20 s would be forgotten before a client told of it.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(5);

    private long _named;
    private SlowFailure? _slowFailure;

    public bool IsPresent => objects is not null;

    public static IOException NotThere() => new("The cluster's folder is not there. Check that it is mounted");

    public static string CauseOf(Exception failure) =>
        failure.Message[..Math.Min(failure.Message.Length, LongestCause)].ReplaceLineEndings(" ").TrimEnd('.', ' ');

    /// <summary>No other object's name ever ends so, since a silo's address has the time at which it started.</summary>
    public string NewSuffix() =>
        $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(silo.SiloAddress.ToParsableString())):x16}{Interlocked.Increment(ref _named):x}";

    public Task Put(string name, IReadOnlyList<byte[]> pieces) => Guard("write", async store =>
    {
        await store.Put(name, pieces);
        return true;
    });

    public Task<byte[]?> Read(string name, int offset, int length) =>
        Guard("read", async store => await store.Read(name, offset, length) ?? await IfReachable<byte[]?>(store, null));

    public Task<List<string>> Objects(string folder) =>
        Guard("read", async store => await IfReachable(store, await store.Objects(folder)));

    public Task<List<string>> Folders(string folder) =>
        Guard("read", async store => await IfReachable(store, await store.Folders(folder)));

    public Task Delete(string folder, IReadOnlyCollection<string> names) => Guard("deletion", async store =>
    {
        await store.Delete(folder, names);
        return true;
    });

    private static async Task<T> IfReachable<T>(IObjectStore store, T answer) =>
        await store.Read(Marker, 0, 1) is null ? throw NotThere() : answer;

    private async Task<T> Guard<T>(string request, Func<IObjectStore, Task<T>> access)
    {
        var store = objects ?? throw new StorageException("The study has data or results in an object store, and this silo has none.");
        var started = clock.GetTimestamp();
        if (_slowFailure is { } slow && clock.GetElapsedTime(slow.Ended) < Silence)
        {
            throw new StorageException(slow.Message);
        }

        try
        {
            return await access(store);
        }
        catch (Exception failure)
        {
            var message = $"The object store refused a {request}: {CauseOf(failure)}.";
            _slowFailure = clock.GetElapsedTime(started) > Silence ? new(message, clock.GetTimestamp()) : _slowFailure;
            throw new StorageException(message);
        }
    }

    private sealed record SlowFailure(string Message, long Ended);
}
