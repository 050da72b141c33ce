namespace Portfolio.Core;

/// <summary>Lets a thread's owner pause a long search between two steps, or cancel it. A pause changes no result.</summary>
internal static class WorkerTurn
{
    [ThreadStatic]
    private static Func<TimeSpan>? s_wait;

    [ThreadStatic]
    private static TimeSpan s_paused;

    [ThreadStatic]
    private static CancellationToken s_cancellation;

    /// <summary>How long this thread has been paused in all, which is no solving time.</summary>
    public static TimeSpan Paused => s_paused;

    /// <param name="wait">Returns when the thread may go on, with how long that took. It must be quick when there is no wait.</param>
    public static void SetForThisThread(Func<TimeSpan> wait) => s_wait = wait;

    /// <summary>Runs work on this thread. Once it is cancelled, a search inside it throws at its next step.</summary>
    public static T Until<T>(Func<T> work, CancellationToken cancellation)
    {
        s_cancellation = cancellation;
        try
        {
            ThrowIfCancelled();
            return work();
        }
        finally
        {
            s_cancellation = CancellationToken.None;
        }
    }

    /// <summary>Call it with no lock held.</summary>
    public static void Offer()
    {
        if (s_wait is { } wait)
        {
            s_paused += wait();
        }

        ThrowIfCancelled();
    }

    /// <summary>For steps that are too short for <see cref="Offer"/>, or that may hold a lock.</summary>
    public static void ThrowIfCancelled() => s_cancellation.ThrowIfCancellationRequested();
}
