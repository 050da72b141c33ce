using CsCheck;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;

namespace Portfolio.Tests.Grains;

/// <summary>A scenario in which nothing is random is solved once, whatever the number of seeds.</summary>
public sealed class SolvedOnceTests
{
    private readonly SimulatedCluster _cluster = new(new PCG(1, 1), silos: 2);

    private readonly SmallStudy _study = new(
        MarketGenerator.Generate(new MarketRecipe(5, 4)),
        new StudyDraft { Seeds = new(4, [9, 1, 2, 5]), Axes = { Axis.Of("lambda", "1", "5"), Axis.Of("alpha_noise", "0", "1") } });

    public SolvedOnceTests() => Assert.NotEmpty(_study.Undisturbed);

    private int StoredScenarios => _cluster.Values.Keys.Count(key => key.StartsWith($"{ScenarioState.Kind}/", StringComparison.Ordinal));

    [Fact]
    public void OnlyRandomScenariosAreStoredForEachSeed() => _cluster.Timeline.Run(async () =>
    {
        Assert.Equal(16, (await _study.Run(_cluster.Connection))!.Tally.Counted);
        Assert.Equal(2 + 8, StoredScenarios);
    });

    [Fact]
    public void AStudyThatStoresEverySeedGoesOnThatWayAndHasTheSameRows() => _cluster.Timeline.Run(async () =>
    {
        var asInFormat4 = _study.Sweep.Plan with { SharesResultsAcrossSeeds = false };
        await _cluster.Connection.Grains.GetGrain<IStudyGrain>(_study.Id).Create(asInFormat4.ToJson(), StudyCard.Blank, "");
        await _study.Run(_cluster.Connection);
        Assert.Equal(16, StoredScenarios);
        _study.AssertWhole(await _study.Export(_cluster.Connection));
        await _study.In(_cluster.Connection).Delete();
        Assert.Empty(_cluster.Values.Keys);
    });
}
