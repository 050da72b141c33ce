namespace Portfolio.Grains.Storage;

/// <summary>One stored value, cached. A write fails if anyone else has written since it was read, so a stale activation cannot undo work.</summary>
internal sealed class Stored<T>(Store store, GrainId id)
    where T : class, IVersioned
{
    private GrainState<T>? _record;
    private Task _lastAccess = Task.CompletedTask;

    /// <summary>Null when nothing is stored.</summary>
    public Task<T?> Get() => Update(value => value);

    /// <summary>Stores what the change returns: nothing if that is the same object, and null deletes. Changes run one at a time.</summary>
    public Task<T?> Update(Func<T?, T?> change)
    {
        var access = After(_lastAccess, change);
        _lastAccess = access;
        return access;
    }

    private async Task<T?> After(Task earlier, Func<T?, T?> change)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        var record = _record ??= await store.Read<T>(id);
        var before = record.RecordExists ? record.State : null;
        var after = change(before);
        if (!ReferenceEquals(after, before))
        {
            // A failed write may or may not have happened, so the next access reads again.
            _record = null;
            record.State = after ?? before!;
            await (after is null ? store.Clear(id, record) : store.Write(id, record));
            _record = after is null ? null : record;
        }

        return after;
    }
}
