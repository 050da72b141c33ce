using Portfolio.Client.Connections;
using Portfolio.Client.Report;
using Portfolio.Client.Studies;
using Portfolio.Core.Statistics;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <param name="View">The study.</param>
/// <param name="Json">For its page.</param>
/// <param name="Scores">Null until one is ranked.</param>
/// <param name="IsBehind">Whether there are more outcomes to read before it can be ranked.</param>
internal sealed record StudySnapshot(StudyView View, byte[] Json, Scores? Scores, bool IsBehind);

/// <summary>Follows one study. It reads each outcome once, and never a period.</summary>
internal sealed class LiveStudy(string id, Verdicts verdicts, CancellationToken stop)
{
    /// <summary>So few that a large study's page opens as soon as a small one's.</summary>
    private const int FirstRead = 512;
    private const int LaterReads = 8_192;

    private LiveRanking? _ranking;
    private (DateTimeOffset Submitted, int Retries) _count;
    private (object Summary, Scores? Scores)? _described;
    private bool _hasNews;

    public async Task<StudySnapshot> Read(Connection connection)
    {
        var view = await StudyView.Read(connection, id, stop);
        var isBehind = false;
        // The count of one that is retrying is about to be cleared.
        if (view is { Listed.Damage: null, Status: { Phase: not (StudyPhase.Retrying or StudyPhase.Deleting) } status })
        {
            isBehind = await CatchUp(status, connection);
        }
        else
        {
            (_ranking, _described) = (null, null);
        }

        var json = view.ToJson(verdicts.Of(view));
        json["trace_id"] = view.Status?.TraceId;
        json["first_trace_id"] = view.Status?.FirstTraceId;
        json["sweep"] = Answers.Node(SweepOf(view));
        json["periods"] = Answers.Node(PeriodsOf(view.Status?.Tally));
        json["scenarios_read"] = _ranking?.Known.Counted ?? 0;
        json["results"] = Answers.Node(_described?.Summary);
        return new(view, Answers.Bytes(json), _described?.Scores, isBehind);
    }

    private static object? PeriodsOf(Tally? tally) => tally?.PeriodsByStatus is [var optimal, var feasible, var relaxed, var held]
        ? new { optimal, feasible, relaxed, held }
        : null;

    // True while there is more to read. The best of a part is not shown as the best.
    private async Task<bool> CatchUp(StudyStatus status, Connection connection)
    {
        if (_ranking is null || _count != (status.Submitted, status.Retries))
        {
            (_ranking, _described) = (new(await new StudyHandle(connection, id, stop).Sweep()), null);
            _count = (status.Submitted, status.Retries);
        }

        var (known, viewer) = (_ranking.Known, connection.Grains.GetGrain<IViewerGrain>(0));
        var most = known.Counted == 0 ? FirstRead : LaterReads;
        var sightings = known.Counted == status.Tally.Counted ? [] : await connection.Call(() => viewer.Sightings(id, known, most), stop);
        if (sightings is null)
        {
            (_ranking, _described) = (null, null);
            return true;
        }

        _ranking.Add(sightings);
        var isBehind = sightings.Length == most && _ranking.Known.Counted < status.Tally.Counted;
        if (isBehind)
        {
            _described = status.Tally.Counted - _ranking.Known.Counted > LaterReads ? null : _described;
            _hasNews = true;
        }
        else if (_hasNews || sightings is not [] || _described is null)
        {
            var described = _ranking.Describe();
            described.Scores?.PrepareAs(_described?.Scores);
            (_described, _hasNews) = (described, false);
        }

        return isBehind;
    }

    private object? SweepOf(StudyView view) => _ranking?.Sweep is not { } sweep ? null : new
    {
        Configurations = sweep.ConfigurationCount,
        Seeds = sweep.Plan.Seeds.Count,
        Stresses = sweep.Stressed.Count,
        RankBy = sweep.Plan.RankBy.Name(),
        sweep.Plan.HoldOut,
        Sealed = sweep.Plan.Seal() is not null && view.Project?.Unseals(id) != true,
        CountsToHoldOut = sweep.Plan.Seal() is not null,
        Axes = Scores.VariedAxes(sweep).Select(axis => new { Axis = axis, Name = AxisEffects.NameOf(sweep.Plan.Axes[axis]) }),
    };
}
