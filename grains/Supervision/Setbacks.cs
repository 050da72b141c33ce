using Microsoft.Extensions.Logging;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Supervision;

/// <summary>What has gone wrong for a study lately. Lost silos and timeouts pass by themselves; other trouble is shown to the user.</summary>
internal sealed partial class Setbacks(string studyId, TimeProvider clock, ILogger logger)
{
    private const int MendedKept = 5;

    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(5);

    private readonly List<string> _mended = [];
    private string? _problem;
    private long _lastSeen;

    public string? Problem => _problem is not null && clock.GetElapsedTime(_lastSeen) < Memory ? _problem : null;

    public IReadOnlyList<string> Mended => _mended;

    /// <summary>Null for a failure that passes by itself.</summary>
    public static string? ProblemIn(Exception failure) => Transience.Passes(failure) ? null
        : failure is StorageException or RefusedException or DamageException ? failure.Message
        : $"{failure.GetType().Name}: {failure.Message}";

    public static async Task PauseAfter(Exception failure, TimeProvider clock, CancellationToken stop) =>
        await Task.Delay(TimeSpan.FromSeconds(Transience.Passes(failure) ? 0.2 : 1), clock, stop).Quietly();

    public void Forget() => _problem = null;

    public void ForgetMended() => _mended.Clear();

    /// <summary>Notes damage that is being put right.</summary>
    public void Mends(string damage)
    {
        if (_mended.Count < MendedKept && !_mended.Contains(damage))
        {
            _mended.Add(damage);
            LogMending(logger, studyId, damage);
        }
    }

    /// <summary>Notes what is holding the study up, if anything is.</summary>
    public void Note(string? problem)
    {
        if (problem is not null)
        {
            if (Problem is null)
            {
                LogProblem(logger, studyId, problem);
            }

            (_problem, _lastSeen) = (problem, clock.GetTimestamp());
        }
    }

    /// <summary>Notes a failure, and waits before the next try.</summary>
    public Task Absorb(Exception failure, CancellationToken stop)
    {
        Note(stop.IsCancellationRequested ? null : ProblemIn(failure));
        return PauseAfter(failure, clock, stop);
    }

    [LoggerMessage(LogLevel.Warning, "Study {StudyId} is held up and will keep trying. {Problem}")]
    private static partial void LogProblem(ILogger logger, string studyId, string problem);

    [LoggerMessage(LogLevel.Warning, "Study {StudyId} is mending damage. {Damage}")]
    private static partial void LogMending(ILogger logger, string studyId, string damage);
}
