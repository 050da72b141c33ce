using Microsoft.Extensions.Logging;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>What has gone wrong for a study lately. Lost silos and timeouts pass by themselves; other trouble is shown to the user.</summary>
internal sealed partial class Setbacks(string studyId, TimeProvider clock, ILogger logger)
{
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(5);

    private string? _problem;
    private long _lastSeen;

    public string? Problem => _problem is not null && clock.GetElapsedTime(_lastSeen) < Memory ? _problem : null;

    public void Forget() => _problem = null;

    /// <summary>Notes a failure, and waits before the next try.</summary>
    public async Task Absorb(Exception failure, CancellationToken stop)
    {
        var passes = Transience.Passes(failure);
        if (!passes && !stop.IsCancellationRequested)
        {
            var problem = failure is StorageException or RefusedException ? failure.Message : $"{failure.GetType().Name}: {failure.Message}";
            if (Problem is null)
            {
                LogProblem(logger, studyId, problem);
            }

            (_problem, _lastSeen) = (problem, clock.GetTimestamp());
        }

        await Task.Delay(TimeSpan.FromSeconds(passes ? 0.2 : 1), clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
    }

    [LoggerMessage(LogLevel.Warning, "Study {StudyId} is held up and will keep trying. {Problem}")]
    private static partial void LogProblem(ILogger logger, string studyId, string problem);
}
