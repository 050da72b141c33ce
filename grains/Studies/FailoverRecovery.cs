using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>What a study does when the store's epoch is not the one in its record, so that any of its last writes may be gone.</summary>
internal sealed class FailoverRecovery(StudyParts study)
{
    /// <summary>Puts a finished study back to work if the epoch has changed since, and says whether it is at work.</summary>
    public async Task<bool> Reopen(Func<Task> beforeReopening)
    {
        if (await study.Store.Epoch() is not { } epoch)
        {
            return false;
        }

        var state = (await study.State.Reread()).Value;
        if (state?.MayHaveLostResultsBy(epoch) == true)
        {
            await beforeReopening();
            state = await study.State.Update(
                stored => stored?.MayHaveLostResultsBy(epoch) == true ? stored with { Phase = StudyPhase.Running } : stored,
                Purpose.Upkeep);
        }

        return state?.CurrentPhase().IsAtWork() == true;
    }

    /// <summary>Makes its claims again, and has its results checked before it finishes. Only a client can bring back its data.</summary>
    public async Task Enter(string? epoch, StudyState state, StudyPlan plan)
    {
        if (plan.Project is { } project && state.Finished is null)
        {
            await study.Grains.GetGrain<IProjectGrain>(project).Join(study.Id, new(plan.HoldOut, plan.RankBy));
        }

        var hasData = !(await Task.WhenAll(plan.DataHashes().Select(IsWhole))).Contains(false);
        var counted = await study.Report.Flush();
        await study.State.Update(stored => stored?.Phase == StudyPhase.Running ? Entered(stored) : stored, Purpose.Upkeep);

        StudyState Entered(StudyState stored)
        {
            // The record may be older than the count, and a deletion looks no further than the record says.
            var next = stored with { Issued = Math.Max(stored.Issued, counted.Frontier), NeedsCheck = true };
            return hasData ? next with { Epoch = epoch } : next with { Phase = StudyPhase.Uploading, Finished = null };
        }
    }

    private async Task<bool> IsWhole(string hash)
    {
        var data = study.Grains.GetGrain<IDataSetGrain>(hash);
        try
        {
            if (!await data.Claim(study.Id) || await data.Describe() is not { } manifest)
            {
                return false;
            }

            for (var chunk = 0; chunk < manifest.Chunks; chunk++)
            {
                await data.ReadChunk(chunk);
            }

            return true;
        }
        catch (DamageException)
        {
            return false;
        }
    }
}
