namespace Portfolio.Grains;

/// <summary>Wakes all that are waiting, as often as it is rung. For work on one grain's scheduler.</summary>
internal sealed class Bell
{
    private TaskCompletionSource? _next;

    public Task NextRing => (_next ??= new()).Task;

    public void Ring() => Interlocked.Exchange(ref _next, null)?.SetResult();
}
