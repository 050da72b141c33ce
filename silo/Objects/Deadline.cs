namespace Portfolio.Silo.Objects;

/// <summary>How long an object store has to answer. Neither a mounted share nor the S3 client gives up by itself.</summary>
internal static class Deadline
{
    /// <summary>Less than <see cref="Grains.Contracts.CallTimeouts.ObjectStore"/>, so that the caller hears why.</summary>
    private const int Seconds = 20;

    public static async Task<T> Keep<T>(Func<CancellationToken, Task<T>> request)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(Seconds));
        try
        {
            // Off the calling grain's scheduler, since signing a pack takes milliseconds.
            return await Task.Run(() => request(deadline.Token)).WaitAsync(deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            throw new IOException($"It did not answer in {Seconds} s");
        }
    }
}
