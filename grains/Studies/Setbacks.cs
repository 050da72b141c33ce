using Microsoft.Extensions.Logging;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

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

    /// <summary>Notes a failure, and waits before the next try.</summary>
    public async Task Absorb(Exception failure, CancellationToken stop)
    {
        var passes = Transience.Passes(failure);
        if (!passes && !stop.IsCancellationRequested)
        {
            var problem = failure is StorageException or RefusedException or DamageException ? failure.Message : $"{failure.GetType().Name}: {failure.Message}";
            if (Problem is null)
            {
                LogProblem(logger, studyId, problem);
            }

            (_problem, _lastSeen) = (problem, clock.GetTimestamp());
        }

        await Task.Delay(TimeSpan.FromSeconds(passes ? 0.2 : 1), clock, stop).Quietly();
    }

    [LoggerMessage(LogLevel.Warning, "Study {StudyId} is held up and will keep trying. {Problem}")]
    private static partial void LogProblem(ILogger logger, string studyId, string problem);

    [LoggerMessage(LogLevel.Warning, "Study {StudyId} is mending damage. {Damage}")]
    private static partial void LogMending(ILogger logger, string studyId, string damage);
}
