using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Reports;

[GrainType("report")]
internal sealed class ReportGrain(IGrainContext context, Store store) : IGrainBase, IReportGrain
{
    /// <summary>Many pages, or outcomes that come out of order would have each written again and again.</summary>
    private const int MostUnsaved = 512 * OutcomePage.Size;

    private readonly Dictionary<int, EndedScenario> _unsaved = [];

    public IGrainContext GrainContext => context;

    private string StudyId => this.GetPrimaryKeyString();

    private Stored<Tally> Saved => field ??= new(store, Contracts.Tally.KeyOf(StudyId));

    private IEnumerable<EndedScenario> Unsaved => _unsaved.Values;

    public async Task Record(EndedScenario[] ended)
    {
        await Saved.Mend(null);
        var saved = await Saved.Get() ?? Contracts.Tally.Empty;
        foreach (var each in ended.Where(each => !saved.Has(each.Scenario)))
        {
            _unsaved[each.Scenario] = each;
        }

        if (_unsaved.Count >= MostUnsaved)
        {
            await Flush();
        }
    }

    public async Task<Tally> Tally() => WithUnsaved(await Saved.Get());

    // Pages first: the tally is what counts, and it must never count an outcome that is not there.
    public async Task<Tally> Flush()
    {
        await Task.WhenAll(Unsaved.GroupBy(each => each.Scenario / OutcomePage.Size).Select(SavePage));
        await Saved.Mend(null);
        var saved = await Saved.Update(stored => _unsaved.Count == 0 ? stored : WithUnsaved(stored), Purpose.Upkeep);
        _unsaved.Clear();
        return saved ?? Contracts.Tally.Empty;
    }

    public async Task<Tally> Reread()
    {
        await Saved.Reread();
        return await Tally();
    }

    public async Task<ScenarioOutcome?[]> Read(int first, int count, Tally asOf)
    {
        var (saved, outcomes) = (await Saved.Get() ?? Contracts.Tally.Empty, new ScenarioOutcome?[count]);
        foreach (var group in Enumerable.Range(first, count).Where(asOf.Has).GroupBy(scenario => scenario / OutcomePage.Size))
        {
            var stored = OutcomePage.In(store, StudyId, group.Key);
            var page = group.Any(saved.Has) ? await stored.Require() : null;
            foreach (var scenario in group)
            {
                outcomes[scenario - first] = saved.Has(scenario)
                    ? page!.Outcomes[scenario % OutcomePage.Size] ?? throw DamageException.Damaged(stored.Key)
                    : _unsaved.GetValueOrDefault(scenario).Outcome ?? throw RefusedException.ChangedWhileRead(StudyId);
            }
        }

        return outcomes;
    }

    public Task Clear()
    {
        _unsaved.Clear();
        return Saved.Erase();
    }

    // What cannot be saved now comes back from the scenarios.
    public async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token) =>
        await (_unsaved.Count > 0 ? Flush() : Task.CompletedTask).Quietly();

    // What a damaged page held is then missing, which is named in its turn.
    private async Task SavePage(IGrouping<int, EndedScenario> ended)
    {
        var page = OutcomePage.In(store, StudyId, ended.Key);
        await page.Mend(null);
        await page.Update(stored => OutcomePage.With(stored, ended), Purpose.Upkeep);
    }

    private Tally WithUnsaved(Tally? saved) => (saved ?? Contracts.Tally.Empty).With(Unsaved);
}
