using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Storage;

/// <summary>One stored value, cached. A write fails if anyone else has written since it was read, so a stale activation cannot undo work.</summary>
internal sealed class Stored<T>(Store store, string key)
    where T : class, IVersioned
{
    private readonly Turns _turns = new();
    private Found<T>? _found;
    private string? _epoch = store.LatestEpoch;

    public string Key => key;

    /// <summary>Null when nothing is stored. Throws <see cref="DamageException"/>, as every change does.</summary>
    public Task<T?> Get() => Update(value => value);

    /// <summary>For a value that must be there.</summary>
    public async Task<T> Require() => await Get() ?? throw DamageException.Missing(key);

    /// <summary>Goes to the store again, and does not throw for damage.</summary>
    public Task<Found<T>> Reread() => _turns.Take(async () => _found = await store.Read<T>(key));

    /// <summary>Before any other use, saves the first read. If something is stored after all, the first write fails.</summary>
    public void AssumeAbsent() => _found = new(null, null);

    /// <summary>Stores what the change returns: nothing if that is the same object, and null deletes. Changes run one at a time.</summary>
    public Task<T?> Update(Func<T?, T?> change, Purpose purpose = Purpose.Growth) => _turns.Take(async () =>
    {
        var found = await Current();
        var after = change(found.IsDamaged ? throw DamageException.Damaged(key) : found.Value);
        await (ReferenceEquals(after, found.Value) ? Task.CompletedTask : Set(found.Tag, after, purpose));
        return after;
    });

    /// <summary>Puts this in the place of a damaged value. True when there was one.</summary>
    public Task<bool> Mend(T? replacement) => _turns.Take(async () =>
    {
        var found = await Current();
        await (found.IsDamaged ? Set(found.Tag, replacement, Purpose.Upkeep) : Task.CompletedTask);
        return found.IsDamaged;
    });

    /// <summary>Writes over whatever is there, without reading it.</summary>
    public Task Put(T value) => _turns.Take(async () => await Set(await store.TagOf(key), value, Purpose.Growth));

    /// <summary>Deletes whatever is there, without reading it.</summary>
    public Task Erase() => _turns.Take(async () => await Set(await store.TagOf(key), null, Purpose.Upkeep));

    private async Task<Found<T>> Current()
    {
        if (_epoch != store.LatestEpoch)
        {
            (_found, _epoch) = (null, store.LatestEpoch);
        }

        return _found = _found is { IsDamaged: false } ? _found : await store.Read<T>(key);
    }

    private async Task Set(string? tag, T? value, Purpose purpose)
    {
        // A failed write may or may not have happened, so the next access reads again.
        _found = null;
        if (value is null)
        {
            await store.Delete(key, tag);
            return;
        }

        _found = new(await store.Write(key, tag, value, purpose), value);
    }
}
