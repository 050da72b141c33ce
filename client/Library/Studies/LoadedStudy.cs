using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>A study that has been checked against its data, and is ready to submit.</summary>
/// <param name="Sweep">Its scenarios.</param>
/// <param name="Markets">By their hashes. None for a study that is resumed from the store.</param>
internal sealed record LoadedStudy(Sweep Sweep, IReadOnlyDictionary<string, Market> Markets)
{
    /// <summary>What messages and lists call data that has no folder.</summary>
    private const string InMemory = "data from a program";

    public LoadedStudy(Sweep sweep, Market market)
        : this(sweep, new Dictionary<string, Market> { [sweep.Plan.DataHash] = market })
    {
    }

    public StudyCard Card { get; init; } = StudyCard.Blank;

    /// <summary>For a first look: the paper's λ and turnover penalty with a value either side, under noise and two stresses.</summary>
    public static StudyDraft Demo()
    {
        var draft = new StudyDraft { Name = "demo", Seeds = new(5), Settings = { ["alpha_noise"] = "0.25" } };
        draft.Axes.AddRange([Axis.Of("lambda", "1", "5", "25"), Axis.Of("turnover_penalty", "0.0005", "0.001", "0.002")]);
        draft.StandardStresses = [StandardStresses.Dear, StandardStresses.HalfTheYears];
        return draft;
    }

    public static async Task<LoadedStudy> Stored(StudyHandle study)
    {
        var status = await study.Status();
        return status.Phase is StudyPhase.Deleting or StudyPhase.Outdated
            ? throw new RunFailedException($"Study {study.Id} cannot be resumed: it is {Choices.NameOf(status.Phase)}. Run its file again.")
            : new(await study.Sweep(), new Dictionary<string, Market>());
    }

    /// <summary>Throws when there are errors. With no data in memory and no folder, the market is the generated one.</summary>
    public static LoadedStudy Of(StudyDraft draft, Findings findings, Market? inMemory = null)
    {
        if (inMemory is not null)
        {
            draft.UseData(InMemory);
        }

        draft.CheckSize();
        draft.CheckAxes();
        var variants = draft.Variants();
        var wanted = ColumnRequest.For(variants.Concat(draft.Stresses.SelectMany(each => draft.Under(each.Stress, each.Place).Variants())));
        // A hold-out must know of any delay in trading.
        wanted = draft.HoldOut is null ? wanted : wanted with { KeepsFurther = true };
        findings.Seal = draft.Project is null ? null : draft.HoldOut;
        var (markets, stressMarkets) = (Read(draft.DataNames()), Read(draft.StressDataNames()));
        var holdings = draft.HoldingsPath is null ? [] : HoldingsFile.Read(draft.HoldingsPath, IsAsset, variants, draft.Reading, findings);
        draft.Reading.Edits.NoteUnused(findings);
        findings.ThrowIfErrors();
        foreach (var (name, market) in markets.Concat(stressMarkets))
        {
            var first = market.Sections[Math.Min(Window.Of(market.Dates, variants[0]).First, market.PeriodCount)];
            var own = new Findings { Seal = findings.Seal };
            StudyNotices.AddForData(market, draft.ColumnsOf(market), first, holdings.Keys, own);
            own.Notices.ToList().ForEach(notice => findings.Notice(name.Length > 0 ? $"{name}: {notice}" : notice));
        }

        var (sweep, bound) = new StudyPlanner(draft, markets, findings) { StressMarkets = stressMarkets }.Plan(holdings);
        return new LoadedStudy(sweep, bound) { Card = CardOf(draft) };

        bool IsAsset(string id) => markets.Values.Any(market => market.IndexOf(id) >= 0);

        OrderedDictionary<string, Market> Read(IEnumerable<string> names)
        {
            var read = new OrderedDictionary<string, Market>();
            foreach (var name in names)
            {
                var market = name.Length == 0 ? inMemory : null;
                market ??= draft.FolderOf(name) is { } folder
                    ? DataSetReader.Read(folder, draft.Reading, findings, wanted)
                    : MarketGenerator.Generate(new MarketRecipe());
                findings.ThrowIfErrors();
                read[name] = market!;
            }

            return read;
        }
    }

    private static StudyCard CardOf(StudyDraft draft) => new()
    {
        Owner = draft.About.Owner,
        Description = draft.About.Description,
        Tags = draft.About.Tags,
        Priority = draft.About.Priority,
        DataFolder = draft.DataFolder is { } folder and not InMemory ? Path.GetFullPath(folder) : null,
        HoldingsPath = draft.HoldingsPath is { } path ? Path.GetFullPath(path) : null,
    };
}
