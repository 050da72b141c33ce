using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Dispatch;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>What a study does in each phase that needs no client. Every step can be repeated after a crash.</summary>
internal sealed class StudyWork(StudyParts study)
{
    private const int MostMendings = 3;

    private int _mendings;
    private bool _hasEndedAll;

    /// <summary>Does some of the present phase's work, and moves the study on when that is done. False when there is none.</summary>
    public async Task<bool> Step(CancellationToken stop)
    {
        var state = await study.State.Get();
        switch (state is null ? null : (StudyPhase?)state.CurrentPhase())
        {
            case StudyPhase.Running:
                await Run(state!, stop);
                return true;
            case StudyPhase.Finished:
                // A failover may have come while it was finishing. Its reminder is still there.
                return await new FailoverRecovery(study).Reopen(() => Task.CompletedTask);
            case StudyPhase.Retrying:
                await study.Report.Clear();
                await MoveOn(StudyPhase.Retrying, stored => stored with { Phase = StudyPhase.Running });
                return true;
            case StudyPhase.Deleting:
                await new StudyDeletion(study).Step(state!, stop);
                return true;
            default:
                return false;
        }
    }

    private Task<StudyState?> MoveOn(StudyPhase from, Func<StudyState, StudyState> change) =>
        study.State.Update(state => state?.Phase == from ? change(state) : state, Purpose.Upkeep);

    private async Task Run(StudyState record, CancellationToken stop)
    {
        var (sweep, epoch) = (study.SweepOf(record), await study.Store.Epoch());
        if (epoch is not null && epoch != record.Epoch)
        {
            _mendings = 0;
            await new FailoverRecovery(study).Enter(epoch, record, sweep.Plan);
            return;
        }

        var tally = await study.Report.Flush();
        // The store has the last word, since it may have gone back to an earlier copy.
        tally = tally.Counted < sweep.ScenarioCount ? tally : await study.Report.Reread();
        if (tally.Counted < sweep.ScenarioCount)
        {
            await Dispatch(sweep, tally, epoch, stop);
        }
        else if (await NeedsCheck(epoch) && await new StudyCheck(study, sweep, tally, epoch).FindsDamage(stop))
        {
            await study.Store.CheckStructure();
            await MoveOn(StudyPhase.Running, state => state.ToBeCountedAgain());
            if (++_mendings > MostMendings)
            {
                throw new StorageException("The store does not give back what is written to it.");
            }
        }
        else
        {
            await MoveOn(StudyPhase.Running, state => state with
            {
                Phase = StudyPhase.Finished,
                NeedsCheck = false,
                LastLeader = study.LeaderOf(state, tally),
                Finished = state.Finished ?? study.Clock.GetUtcNow(),
            });
        }
    }

    private async Task<bool> NeedsCheck(string? epoch) => epoch == Store.UnknownEpoch || await study.State.Get() is { NeedsCheck: true };

    private async Task Dispatch(Sweep sweep, Tally tally, string? epoch, CancellationToken stop)
    {
        if (_hasEndedAll)
        {
            // Its count has lost some, so the store may have gone back to an earlier copy with no change of epoch.
            await MoveOn(StudyPhase.Running, state => state with { NeedsCheck = true });
        }

        try
        {
            var state = await study.State.Require();
            study.Dealer = new Dealer(tally, sweep.ScenarioCount, state.Issued)
            {
                EndOfCopies = sweep.EndOfCopies,
                SourceOf = sweep.SourceOf,
                OnMoved = (scenario, from, reason) => study.Trace?.Moved(scenario, from, reason),
            };
            await new Dispatcher(study, study.Dealer, sweep.ScenarioCount, state.Card?.Priority ?? default, epoch).Pass(stop);
            _hasEndedAll = study.Dealer.Left == 0;
        }
        finally
        {
            study.Dealer = null;
        }
    }
}
