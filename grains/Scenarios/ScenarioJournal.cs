using Orleans.Storage;
using Portfolio.Core.Backtests;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>A scenario's periods so far, and their checkpoints in the store.</summary>
/// <param name="store">For its pages, when there is no object store.</param>
/// <param name="packer">For its pages, when there is one.</param>
/// <param name="studyId">In whose folder its packs go.</param>
/// <param name="scenarioId">Whose.</param>
/// <param name="state">Its grain's.</param>
/// <param name="studies">Those that are asking for it now.</param>
internal sealed class ScenarioJournal(
    Store store, Packer packer, string studyId, string scenarioId, Stored<ScenarioState> state, IReadOnlyCollection<string> studies)
{
    private readonly TaskCompletionSource _packing = new();

    /// <summary>One for each full page that is saved.</summary>
    private readonly List<PackedPage?> _packed = [];

    private int _saved;
    private bool _isAlone;

    public string ScenarioId => scenarioId;

    /// <summary>Of the studies that ask for it, the one whose share of the workers it uses.</summary>
    public Claimant Claimant { get; set; }

    /// <summary>Those in full pages have lost their weights, which only the store needs.</summary>
    public List<PeriodResult> Periods { get; } = [];

    /// <inheritdoc cref="ScenarioState.Seconds"/>
    public double Seconds { get; set; }

    public bool HasUnsaved => Periods.Count > _saved;

    /// <summary>Completes when it has ended, and only waits for its pack to be written.</summary>
    public Task Packing => _packing.Task;

    /// <summary>Why the object store has not yet taken its pages, if it has refused them.</summary>
    public string? Problem { get; private set; }

    /// <summary>Returns the attempt that was never closed, if there is one.</summary>
    public async Task<Attempt?> Load(PageReader pages)
    {
        if (await state.Get() is not { } checkpoint)
        {
            return null;
        }

        for (var number = 0; number < checkpoint.FullPages; number++)
        {
            Periods.AddRange((await pages.Read(scenarioId, checkpoint, number, withWeights: false)).Decode());
            _packed.Add(checkpoint.PackedAt(number));
        }

        Periods.AddRange((await pages.Read(scenarioId, checkpoint, checkpoint.FullPages, withWeights: true)).Decode());
        (_saved, Seconds) = (Periods.Count, checkpoint.Seconds);
        return checkpoint.Attempt;
    }

    public Task Open(Attempt attempt)
    {
        _isAlone = attempt.IsAlone;
        return state.Update(stored => (stored ?? ScenarioState.Empty).WantedBy(studies) with { Attempt = attempt });
    }

    public Task Close(bool isCutShort) => state.Update(
        stored => stored?.Attempt is null ? stored : stored with { Attempt = isCutShort ? stored.Attempt.Paused() : null }, Purpose.Upkeep);

    /// <summary>Pages go first, so that a checkpoint never refers to one that is not there.</summary>
    public async Task Save(ScenarioOutcome? outcome, Attempt? goingOn, CancellationToken stop)
    {
        var fullPages = ScenarioState.FullPagesOf(Periods.Count);
        var packsLastPage = packer.IsOn && outcome is not null && Periods.Count > 0;
        var numbers = Enumerable.Range(_packed.Count, fullPages - _packed.Count + (packsLastPage ? 1 : 0));
        PackedPage?[] packed = [.. _packed, .. await (packer.IsOn ? Pack(numbers, packsLastPage, stop) : PutApart(numbers))];
        var ending = outcome is null ? null : outcome with { Periods = Periods.Count };
        var checkpoint = new ScenarioState([], Periods.Count, packsLastPage ? ScenarioState.Empty.LastPage : PageAt(fullPages), ending)
        {
            Attempt = goingOn,
            Seconds = (float)Seconds,
            Packed = packed.Any(page => page is not null) ? packed : null,
        };
        await state.Update(stored => (stored?.PeriodsDone ?? 0) == _saved
            ? checkpoint with { Studies = [.. (stored?.Studies ?? []).Union(studies)], MayLackStudies = stored?.MayLackStudies ?? false }
            : throw new InconsistentStateException("Another activation has moved the checkpoint."));
        for (var period = _packed.Count * PeriodPage.Size; period < fullPages * PeriodPage.Size; period++)
        {
            Periods[period] = Periods[period] with { Portfolio = null };
        }

        _packed.AddRange(packed[_packed.Count..fullPages]);
        _saved = Periods.Count;
    }

    private PeriodPage PageAt(int number) =>
        PeriodPage.Of(Periods[(number * PeriodPage.Size)..Math.Min((number + 1) * PeriodPage.Size, Periods.Count)]);

    private async Task<PackedPage?[]> PutApart(IEnumerable<int> numbers)
    {
        foreach (var number in numbers)
        {
            await new Stored<PeriodPage>(store, PeriodPage.KeyOf(scenarioId, number)).Put(PageAt(number));
        }

        return new PackedPage?[numbers.Count()];
    }

    private async Task<PackedPage?[]> Pack(IEnumerable<int> numbers, bool hasEnded, CancellationToken stop)
    {
        var pages = numbers.Select(number => SealedPage.Of(scenarioId, number, PageAt(number)));
        var packing = Task.WhenAll(pages.Select(page => packer.Add(studyId, page, refusal => Problem = refusal, stop)));
        // Alone it holds up the whole silo, and with periods left it keeps a worker waiting.
        if (!packing.IsCompleted && (_isAlone || !hasEnded))
        {
            packer.Hurry(studyId);
        }

        _ = hasEnded && _packing.TrySetResult();
        var packed = await packing;
        Problem = null;
        return packed;
    }
}
