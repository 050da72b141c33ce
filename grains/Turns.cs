using Portfolio.Grains.Contracts;

namespace Portfolio.Grains;

/// <summary>Runs a reentrant grain's steps one at a time, in the order in which they were asked for.</summary>
internal sealed class Turns
{
    private Task _last = Task.CompletedTask;

    public Task<T> Take<T>(Func<Task<T>> step)
    {
        var turn = After(_last, step);
        _last = turn;
        return turn;
    }

    public Task Take(Func<Task> step) => Take(async () =>
    {
        await step();
        return true;
    });

    private static async Task<T> After<T>(Task earlier, Func<Task<T>> step)
    {
        await earlier.Quietly();
        return await step();
    }
}
