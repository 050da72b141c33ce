using System.Diagnostics.CodeAnalysis;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains;

/// <summary>Work that a grain runs between calls, on its own scheduler, and can wait for or stop.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source is disposed when the work ends.")]
internal sealed class BackgroundLoop
{
    private readonly TimeProvider _clock;
    private readonly CancellationTokenSource _stop;
    private readonly Task _work;
    private bool _isEndTold;

    public BackgroundLoop(Func<CancellationToken, Task> work, TimeProvider clock)
    {
        (_clock, _stop) = (clock, new CancellationTokenSource(Timeout.InfiniteTimeSpan, clock));
        _work = Run(work);
    }

    public bool IsOver { get; private set; }

    /// <summary>Whether it has failed while no one was waiting for it.</summary>
    public bool HasUntoldFailure => _work.IsFaulted && !_isEndTold;

    /// <summary>Waits for the end, at most so long, and throws what the work threw.</summary>
    /// <param name="longest">When to return anyway.</param>
    /// <param name="thenStopAfter">Stops the work this long from now, unless it is waited for again.</param>
    /// <param name="orUntil">Returns early when this completes.</param>
    public async Task WaitFor(TimeSpan longest, TimeSpan? thenStopAfter = null, Task? orUntil = null)
    {
        if (thenStopAfter is { } lease && !IsOver)
        {
            _stop.CancelAfter(lease);
        }

        await (orUntil is null ? _work : Task.WhenAny(_work, orUntil)).WaitAsync(longest, _clock).Quietly();
        _isEndTold = _work.IsCompleted;
        await (_isEndTold ? _work : Task.CompletedTask);
    }

    /// <summary>Whatever the work throws on its way out is dropped: it starts again from the store.</summary>
    public async Task Stop()
    {
        if (!IsOver)
        {
            _stop.Cancel();
        }

        await _work.Quietly();
        _isEndTold = true;
    }

    private async Task Run(Func<CancellationToken, Task> work)
    {
        try
        {
            await work(_stop.Token);
        }
        finally
        {
            IsOver = true;
            _stop.Dispose();
        }
    }
}
