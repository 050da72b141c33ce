using CsCheck;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using StudyState = Portfolio.Grains.Records.StudyState;

namespace Portfolio.Tests.Grains;

/// <summary>Values from other releases, and a store with no room.</summary>
public sealed class UpgradeTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(3, 3));
    private static readonly SmallStudy Study = new(Market, seeds: 2, "1");

    private readonly SimulatedCluster _cluster = new(new PCG(1, 1), silos: 1);

    [Theory]
    [InlineData(1, "engine version 1 and stored format 1")]
    [InlineData(3002, "engine version 2 and stored format 4")]
    [InlineData(4000 + Engine.Version, "version 1 of the grains' interfaces")]
    public void AClientOfAnEarlierReleaseIsToldWhatDiffers(int greeting, string difference)
    {
        Assert.Equal(Edition.Current, Edition.Of(Edition.Current.Number));
        var refusal = Assert.Throws<RefusedException>(() => Edition.Of(greeting).RefuseUnlessCurrent("This client"));
        Assert.StartsWith($"This client has {difference}, ", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AStudyThatAnotherEngineBeganNeverGoesOn() => _cluster.Timeline.Run(async () =>
    {
        var plan = Study.Sweep.Plan with { EngineVersion = Engine.Version - 1 };
        var store = new SimulatedSilo(_cluster, 99).Services.GetRequiredService<Store>();
        await StudyState.In(store, plan.Id()).Put(new StudyState(plan.ToJson(), DateTimeOffset.UnixEpoch) { Phase = StudyPhase.Running });
        var grain = _cluster.Grains.GetGrain<IStudyGrain>(plan.Id());
        Assert.Equal(StudyPhase.Outdated, (await grain.Watch())!.Phase);
        Assert.Single(_cluster.Values);

        var warnings = new List<string>();
        Assert.Equal(StudyPhase.Finished, (await Study.Run(_cluster.Connection, warnings.Add))!.Phase);
        Assert.Contains($"study {plan.Id()} had engine version {plan.EngineVersion}", Assert.Single(warnings), StringComparison.Ordinal);
    });

    [Fact]
    public void AValueOfALaterFormatIsRefusedAndLeftAlone() => _cluster.Timeline.Run(async () =>
    {
        var key = $"{StudyState.Kind}/{Study.Id}";
        var later = _cluster.Values[key] = new TaggedBytes("tag", Checksum.Append(key, "unknown"u8, StoredFormat.Version + 1));
        var refusal = await Assert.ThrowsAsync<RefusedException>(() => Study.Run(_cluster.Connection, stop: Commands.Token));
        Assert.Contains($"has format {StoredFormat.Version + 1}", refusal.Message, StringComparison.Ordinal);
        Assert.Same(later, Assert.Single(_cluster.Values).Value);
    });

    [Fact]
    public void AFullStoreTakesNoWorkAndCanStillBeEmptied()
    {
        Assert.NotEmpty(Study.Undisturbed);
        _cluster.Timeline.Run(async () =>
        {
            var (connection, wider) = (_cluster.Connection, new SmallStudy(Market, seeds: 500, "1"));
            await Study.Run(connection);
            var running = wider.Run(connection);
            await _cluster.Timeline.Wait(1000);
            _cluster.IsFull = true;
            Assert.Contains("The store is full", (await Assert.ThrowsAsync<RunFailedException>(() => running)).Message, StringComparison.Ordinal);
            await Study.Run(connection);
            Study.AssertWhole(await Study.Export(connection));
            await wider.In(connection).Cancel();
            await wider.In(connection).Delete();
            await Study.In(connection).Delete();
            Assert.Empty(_cluster.Values.Keys);
        });
    }
}
