using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Reports;

namespace Portfolio.Grains.Studies;

/// <summary>Has the silos read through all that a study has counted.</summary>
internal sealed class StudyCheck(StudyParts study, Sweep sweep, Tally tally, string? epoch)
{
    private const int ScenariosInACall = 32;

    /// <summary>It goes on past the first, since each scenario that is missing must be told so.</summary>
    public async Task<bool> FindsDamage(CancellationToken stop)
    {
        var found = false;
        var pages = Enumerable.Range(0, sweep.ScenarioCount).Chunk(OutcomePage.Size);
        foreach (var atOnce in pages.Chunk(2 * Math.Max(study.Roster.Workers.Count, 1)))
        {
            stop.ThrowIfCancellationRequested();
            found |= (await Task.WhenAll(atOnce.Select(HasDamage))).Contains(true);
        }

        return found;
    }

    private async Task<bool> HasDamage(int[] page, int checker)
    {
        var outcomes = await TryReadOutcomes(page);
        var found = outcomes is null;
        var scenarios = page.Select((index, place) => new CountedScenario(sweep.ScenarioAt(index).StoredId, outcomes?[place]));
        foreach (var batch in scenarios.DistinctBy(scenario => scenario.Id).Chunk(ScenariosInACall))
        {
            var damage = await study.Grains.GetGrain<IResultCheckGrain>(checker).DamageIn(study.Id, batch, epoch);
            var lost = batch.Where((_, place) => damage[place] is not null).ToList();
            damage.OfType<string>().ToList().ForEach(study.Setbacks.Mends);
            await Task.WhenAll(lost.Select(scenario => study.Grains.GetGrain<IScenarioGrain>(scenario.Id).ReportLoss(study.Id)));
            found |= lost.Count > 0;
        }

        return found;
    }

    private async Task<ScenarioOutcome?[]?> TryReadOutcomes(int[] scenarios)
    {
        try
        {
            return await study.Report.Read(scenarios[0], scenarios.Length, tally);
        }
        catch (DamageException damage)
        {
            study.Setbacks.Mends(damage.Message);
            return null;
        }
    }
}
