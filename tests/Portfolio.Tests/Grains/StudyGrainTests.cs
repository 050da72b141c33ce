using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Embedded;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Grains;

/// <summary>The grains on an embedded silo whose workers and store can be made to fail.</summary>
public sealed class StudyGrainTests : IAsyncLifetime
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(150, 3));

    private readonly Scratch _scratch = new();
    private readonly Faults _faults = new();
    private Connection _silo = null!;

    public async ValueTask InitializeAsync() => _silo = await EmbeddedSilo.Start(_scratch.Root, workers: 1, services => services
        .AddSingleton<IWorkers>(_faults)
        .AddSingleton<IValueStore>(provider => _faults.Around(provider.GetRequiredService<StateDatabase>())));

    public async ValueTask DisposeAsync()
    {
        await _silo.DisposeAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task AWiderSweepComputesOnlyWhatIsNew()
    {
        await Finish("1", "2");
        _faults.Slices = 0;
        Assert.Equal(2, (await Finish("2", "1")).Tally.Counted);
        Assert.Equal(0, _faults.Slices);
        Assert.Equal(3, (await Finish("1", "2", "3")).Tally.Counted);
        Assert.InRange(_faults.Slices, 1, Market.PeriodCount);
    }

    [Fact]
    public async Task AScenarioThatThrowsIsTriedThreeTimesAndAgainOnTheNextRun()
    {
        await Finish("1");
        (_faults.Throws, _faults.Slices) = (true, 0);
        var status = await Finish("1", "2");
        Assert.Equal((StudyPhase.Finished, 2, 1, ScenarioRunner.MostTries), (status.Phase, status.Tally.Counted, status.Tally.Failed, _faults.Slices));
        Assert.Contains("InvalidOperationException: broken", (await _silo.Grains.GetGrain<IReportGrain>(status.Id).Read(1, 1, status.Tally))[0]!.Failure, StringComparison.Ordinal);

        _faults.Throws = false;
        Assert.Equal(0, (await Finish("1", "2")).Tally.Failed);
    }

    [Theory]
    [InlineData("scenario")]
    [InlineData("outcome-page")]
    [InlineData("report")]
    public async Task AWriteThatIsReportedLostButWasNotCountsOnce(string kind)
    {
        _faults.LosesAnswersFor = kind;
        Assert.Contains("No space left", (await Assert.ThrowsAsync<RunFailedException>(() => Finish("1", "2", "3"))).Message, StringComparison.Ordinal);
        _faults.LosesAnswersFor = null;
        // Refusals from before may still be on their way to the study. A real second run has a new silo, and meets none.
        await Until(async () => await StudyList.All(_silo, Token) is [{ Status.Phase: StudyPhase.Finished }], "the study to recover");
        var tally = (await Finish("1", "2", "3")).Tally;
        Assert.Equal((3, 3L * Market.PeriodCount), (tally.Counted, tally.PeriodsByStatus.Sum()));
    }

    private async Task<StudyStatus> Finish(params string[] lambdas)
    {
        var draft = new StudyDraft { Axes = { Axis.Of("lambda", lambdas) } };
        var study = new LoadedStudy(draft.Plan(Market, new Dictionary<string, double>(), new Findings()).Sweep, Market);
        return (await (await new Submission(_silo, study, Token).Run()).Watch(_ => { }))!;
    }

    private sealed class Faults : IWorkers, IValueStore
    {
        private readonly Lock _gate = new();
        private IValueStore _real = null!;

        public int Slices { get; set; }

        public bool Throws { get; set; }

        public string? LosesAnswersFor { get; set; }

        public Faults Around(IValueStore real)
        {
            _real = real;
            return this;
        }

        public Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation) => Task.Run(
            () =>
            {
                lock (_gate)
                {
                    Slices++;
                    return Throws ? throw new InvalidOperationException("broken") : work(new Rebalancer());
                }
            },
            cancellation);

        public Task<TaggedBytes?> Read(string key) => _real.Read(key);

        public Task<string?> TagOf(string key) => _real.TagOf(key);

        public Task<bool> TryDelete(string key, string expectedTag) => _real.TryDelete(key, expectedTag);

        public Task<List<string>> Keys(string prefix) => _real.Keys(prefix);

        public async Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose)
        {
            var tag = await _real.TryWrite(key, expectedTag, bytes, purpose);
            return key.Split('/')[0] == LosesAnswersFor ? throw new IOException("No space left on device") : tag;
        }
    }
}
