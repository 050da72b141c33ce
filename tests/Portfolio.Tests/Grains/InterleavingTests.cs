using CsCheck;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

/// <summary>Users run, widen, cancel, delete and export studies that share results, while silos die and writes fail or are lost.</summary>
public sealed class InterleavingTests
{
    internal const string Project = "p";

    private static readonly SmallStudy[] Brief = Overlapping(periods: 3, seeds: 1);

    /// <summary>With a full page of periods, and a walk-forward that reads the data.</summary>
    private static readonly SmallStudy[] Long = Overlapping(periods: 258, seeds: 1);

    /// <summary>With more than one page of outcomes.</summary>
    internal static readonly SmallStudy[] Wide = Overlapping(periods: 1, seeds: 65);

    /// <summary>With seeds that share one result, beside seeds that do not, and with stresses.</summary>
    private static readonly SmallStudy[] Copied = WithCopies();

    /// <summary>With scenarios that take the portfolios of others, which another study has too, on more than one page.</summary>
    private static readonly SmallStudy[] Following = WithSources();

    /// <summary>Of one project, with configurations and seeds in common.</summary>
    private static readonly SmallStudy[] Pooled = InOneProject();

    internal static readonly Lazy<string[]> PooledUndisturbed = new(() =>
    {
        var (cluster, trials) = (new SimulatedCluster(new PCG(1, 1), silos: 1), Array.Empty<string>());
        cluster.Timeline.Run(async () =>
        {
            await Pooled[^1].Run(cluster.Connection);
            trials = TrialsOf(await Pooled[^1].In(cluster.Connection).Judge());
        });
        return trials;
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AProjectLosesNoTrialAndCountsNoneTwice(bool hasObjectStore)
    {
        Assert.All(Pooled, study => Assert.NotEmpty(study.Undisturbed));
        Assert.Equal(3, PooledUndisturbed.Value.Length);
        Seeded.Cases(Suite.Share(150), random => new Schedule(random, Pooled[..^1], hasObjectStore).Play());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhatIsNotDeletedExportsTheSameBytesAndDeletingAllLeavesNothing(bool hasObjectStore)
    {
        Assert.All([.. Brief, .. Long, .. Wide, .. Copied, .. Following], study => Assert.NotEmpty(study.Undisturbed));
        Seeded.Cases(Suite.Share(300), random =>
            new Schedule(random, random.Chance(0.4) ? Long : random.Chance(0.03) ? Wide : Brief, hasObjectStore).Play());
        Seeded.Cases(Suite.Share(80), random => new Schedule(random, Copied, hasObjectStore).Play());
        Seeded.Cases(Suite.Share(40), random => new Schedule(random, Following, hasObjectStore).Play());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AStudyMakesAgainByItselfWhatAFailoverHasLost(bool hasObjectStore)
    {
        Assert.All([.. Brief, .. Long, .. Wide, .. Copied, .. Following], study => Assert.NotEmpty(study.Undisturbed));
        Seeded.Cases(Suite.Share(200), random =>
        {
            var studies = random.Chance(0.15) ? Long : random.Chance(0.1) ? random.OneOf(Copied, Copied, Following, Wide) : Brief;
            new Schedule(random, studies, hasObjectStore, failsOver: true).Play();
        });
    }

    private static SmallStudy[] WithSources()
    {
        var market = MarketGenerator.Generate(new MarketRecipe(3, 258));
        return [Of("0", "0.001"), Of("0.002", "0.001", "0")];

        SmallStudy Of(params string[] costs) => new(market, new StudyDraft { Axes = { Axis.Of("trading_cost", costs) } });
    }

    // The last is the others together.
    private static SmallStudy[] InOneProject()
    {
        var market = MarketGenerator.Generate(new MarketRecipe(3, 3));
        return [Of([1, 2], "1", "2"), Of([2, 3], "2", "5"), Of([3, 1], "5", "1"), Of([1, 2, 3], "1", "2", "5")];

        SmallStudy Of(long[] seeds, params string[] lambdas) => new(market, new StudyDraft
        {
            Project = Project,
            Seeds = new(seeds.Length, seeds),
            Axes = { Axis.Of("lambda", lambdas) },
            Settings = { ["alpha_noise"] = "2" },
        });
    }

    internal static string[] TrialsOf(StudyResults results) =>
    [
        .. results.Configurations.Select(each =>
            $"{results.Study.Sweep.Configuration(each.Number).Lambda} {each.Seeds.Completed} {each.Seeds.Mean("net_excess_return")}"),
    ];

    private static SmallStudy[] WithCopies()
    {
        var market = MarketGenerator.Generate(new MarketRecipe(3, 3));
        return
        [
            new(market, new StudyDraft { Seeds = new(2, [4, 1]), Axes = { Axis.Of("alpha_noise", "2", "0") } }),
            new(market, new StudyDraft
            {
                Seeds = new(3),
                Axes = { Axis.Of("lambda", "1", "5") },
                Stresses = { (new("same", new() { ["gap"] = "off" }), ""), (new("short", new() { ["random_window"] = "2" }), "") },
            }),
            new(market, new StudyDraft { Seeds = new(70), Axes = { Axis.Of("lambda", "5", "2") } }),
        ];
    }

    private static SmallStudy[] Overlapping(int periods, int seeds)
    {
        var market = MarketGenerator.Generate(new MarketRecipe(3, periods));
        return [new(market, seeds, "1"), new(market, seeds, "1", "2"), new(market, seeds + 1, "2")];
    }
}
