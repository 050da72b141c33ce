using Portfolio.Core.Studies;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>What a study does in each phase that needs no client. Every step can be repeated after a crash.</summary>
internal sealed class StudyWork(string studyId, Sweep sweep, Stored<StudyState> study, IGrainFactory grains, Flights flights, Setbacks setbacks)
{
    private const int ReleasesAtOnce = 32;

    private readonly IReportGrain _report = grains.GetGrain<IReportGrain>(studyId);
    private int _released;

    /// <summary>Does some of the present phase's work, and moves the study on when that is done. False when there is none.</summary>
    public async Task<bool> Step(CancellationToken stop)
    {
        var state = await study.Get();
        switch (state?.Phase)
        {
            case StudyPhase.Running:
                RefusedException.UnlessSameEngine(sweep.Plan.EngineVersion, "The study");
                await MoveOnIf(await new Dispatcher(studyId, sweep, study, grains, flights, setbacks).Pass(stop), StudyPhase.Running, StudyPhase.Finished);
                return true;
            case StudyPhase.Retrying:
                await MoveOnIf(await _report.Clear(), StudyPhase.Retrying, StudyPhase.Running);
                return true;
            case StudyPhase.Deleting:
                await DeleteSome(state);
                return true;
            default:
                return false;
        }
    }

    private Task<StudyState?> MoveOnIf(bool isDone, StudyPhase from, StudyPhase to) => study.Update(state => isDone && state?.Phase == from ? state with { Phase = to } : state);

    private async Task DeleteSome(StudyState state)
    {
        if (_released < state.Issued)
        {
            var batch = Enumerable.Range(_released, Math.Min(ReleasesAtOnce, state.Issued - _released));
            await Task.WhenAll(batch.Select(scenario => grains.GetGrain<IScenarioGrain>(sweep.ScenarioAt(scenario).Id).Release(studyId)));
            _released += ReleasesAtOnce;
        }
        else if (await _report.Clear())
        {
            await grains.GetGrain<IDataSetGrain>(sweep.Plan.DataHash).Release(studyId);
            await grains.GetGrain<ICatalogGrain>(0).Remove(studyId);
            await study.Update(_ => null);
        }
    }
}
