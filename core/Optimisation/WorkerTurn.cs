namespace Portfolio.Core.Optimisation;

/// <summary>Lets a thread's owner pause a long search between two iterations. That changes no result.</summary>
internal static class WorkerTurn
{
    [ThreadStatic]
    private static Func<TimeSpan>? s_wait;

    [ThreadStatic]
    private static TimeSpan s_paused;

    /// <summary>How long this thread has been paused in all, which is no solving time.</summary>
    public static TimeSpan Paused => s_paused;

    /// <param name="wait">Returns when the thread may go on, with how long that took. It must be quick when there is no wait.</param>
    public static void SetForThisThread(Func<TimeSpan> wait) => s_wait = wait;

    /// <summary>Call it with no lock held.</summary>
    public static void Offer()
    {
        if (s_wait is { } wait)
        {
            s_paused += wait();
        }
    }
}
