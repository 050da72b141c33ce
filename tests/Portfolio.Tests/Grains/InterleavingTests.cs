using CsCheck;
using Portfolio.Client;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using StudyState = Portfolio.Grains.Records.StudyState;

namespace Portfolio.Tests.Grains;

/// <summary>Several users run, widen, cancel, delete and export studies that share scenarios and data, while silos die and writes fail or are lost.</summary>
public sealed class InterleavingTests
{
    private const string Project = "p";

    private static readonly SmallStudy[] Brief = Overlapping(periods: 3, seeds: 1);

    /// <summary>With a full page of periods, and a walk-forward that reads the data.</summary>
    private static readonly SmallStudy[] Long = Overlapping(periods: 258, seeds: 1);

    /// <summary>With more than one page of outcomes.</summary>
    private static readonly SmallStudy[] Wide = Overlapping(periods: 1, seeds: 65);

    /// <summary>With seeds that share one result, beside seeds that do not, and with stresses.</summary>
    private static readonly SmallStudy[] Copied = WithCopies();

    /// <summary>With scenarios that take the portfolios of others, which another study has too, on more than one page.</summary>
    private static readonly SmallStudy[] Following = WithSources();

    /// <summary>Of one project, with configurations and seeds in common.</summary>
    private static readonly SmallStudy[] Pooled = InOneProject();

    private static readonly Lazy<string[]> PooledUndisturbed = new(() =>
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

    private static string[] TrialsOf(StudyResults results) =>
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

    private sealed class Schedule(PCG random, SmallStudy[] studies, bool hasObjectStore, bool failsOver = false)
    {
        private readonly SimulatedCluster _cluster = new(random, random.Between(1, 3), hasObjectStore && random.Chance(0.7), failsOver);
        private readonly HashSet<SmallStudy> _promised = [];
        private readonly Dictionary<SmallStudy, int> _deletions = studies.ToDictionary(study => study, _ => 0);
        private readonly List<SmallStudy> _beingDeleted = [];

        /// <summary>Those that have finished since the project was last deleted.</summary>
        private readonly HashSet<SmallStudy> _judged = [];
        private int _projectDeletions;
        private int _projectDeletionsOnTheirWay;
        private bool _hasLostWrites;

        private Connection Connection => _cluster.Connection;

        private bool HasProject => studies[0].Sweep.Plan.Project is not null;

        public void Play() => _cluster.Timeline.Run(async () =>
        {
            _cluster.PeriodMilliseconds = random.OneOf(30.0, 3000) / studies[0].Sweep.Plan.PeriodCount;
            var faultRate = _cluster.FaultRate = random.OneOf(0, 0.002, 0.01, 0.04) / (studies == Wide ? 10 : 1);
            for (var rounds = random.Between(2, 6); rounds > 0; rounds--)
            {
                await Task.WhenAll(Round(), MaybeFailOver());
                await (hasObjectStore && !_cluster.HasObjectStore && random.Chance(0.5) ? GainAnObjectStore() : Task.CompletedTask);
            }

            _cluster.FaultRate = 0;
            await _cluster.Timeline.Wait(2000);
            if (failsOver)
            {
                await CheckThatStudiesMendThemselves();
            }

            var left = await CheckWhatIsLeft();
            foreach (var study in left.ToList())
            {
                _cluster.FaultRate = faultRate;
                await Try(stop => study.In(Connection, stop).Delete());
                _cluster.FaultRate = 0;
                await study.In(Connection).Delete();
                left.Remove(study);
                if (left.Find(_promised.Contains) is { } kept)
                {
                    kept.AssertWhole(await kept.Export(Connection));
                }
            }

            await (HasProject ? CheckTheProject() : Task.CompletedTask);
            // Longer than any scenario goes on unasked.
            await _cluster.Timeline.Wait(10_000);
            // A failover can undo a part of a deletion, or lose the record that led to a value.
            Assert.Empty(_hasLostWrites ? [] : _cluster.Values.Keys.Concat(_cluster.Objects.Keys));
        });

        private async Task MaybeFailOver()
        {
            if (!failsOver || random.Chance(0.4))
            {
                return;
            }

            await _cluster.Timeline.Wait(random.Uniform(0, random.OneOf(200, 1500, 6000)));
            var lost = _cluster.Replica!.TakeOver();
            _hasLostWrites |= lost.Count > 0;
            var hasLostData = lost.Any(key => key.StartsWith("data-", StringComparison.Ordinal));
            // Only a client can bring back a submission.
            foreach (var study in studies.Where(study => hasLostData || !StoredPhaseGoesOn(study)))
            {
                Unpromise(study);
            }
        }

        private bool StoredPhaseGoesOn(SmallStudy study) =>
            _cluster.Values.GetValueOrDefault($"{StudyState.Kind}/{study.Id}") is { } stored
            && SimulatedSilo.Serializer.Deserialize<StudyState>(stored.Bytes)?.Phase
                is StudyPhase.Running or StudyPhase.Retrying or StudyPhase.Finished;

        // A watcher stands in for the reminder. The export is a viewer's, which asks for no mending.
        private async Task CheckThatStudiesMendThemselves()
        {
            await _cluster.Timeline.Wait(3000);
            foreach (var study in studies.Where(IsStored))
            {
                var status = await study.In(Connection).Watch(_ => { });
                Assert.True(status?.Phase == StudyPhase.Finished || !_promised.Contains(study), $"It is {status?.Phase}.");
                if (status?.Phase == StudyPhase.Finished)
                {
                    Connection.OnlyReads = true;
                    AssertRightOrBlamed(study, await study.Export(Connection));
                    Connection.OnlyReads = false;
                }
            }
        }

        // All silos stop for that, also the successors of those that have just died.
        private async Task GainAnObjectStore()
        {
            var faultRate = _cluster.FaultRate;
            (_cluster.FaultRate, _cluster.HasObjectStore) = (0, true);
            await _cluster.Timeline.Wait(1100);
            _cluster.KillAll();
            _cluster.FaultRate = faultRate;
        }

        // Commands that start at nearly the same moment, so that their steps cross.
        private Task Round()
        {
            var (spread, stored) = (random.OneOf(10, 60, 200, 1500), studies.Where(IsStored).ToArray());
            return Task.WhenAll(Enumerable.Range(0, random.Between(1, 4)).Select(async _ =>
            {
                await _cluster.Timeline.Wait(random.Uniform(0, spread));
                if (HasProject && random.Chance(0.08))
                {
                    await Try(DeleteProject);
                    return;
                }

                var (any, known) = (random.OneOf(studies), random.OneOf(stored.Length > 0 ? stored : studies));
                await Try(random.OneOf<Func<CancellationToken, Task>>(
                    stop => Run(any, stop),
                    stop => Run(any, stop),
                    stop => any.Submit(Connection, Warn, stop),
                    stop => Cancel(any, stop),
                    stop => Delete(any, stop),
                    stop => Delete(known, stop),
                    async stop => AssertRightOrBlamed(known, await known.Export(Connection, stop))));
            }));
        }

        // Nothing can tell a scenario that kills its silo from one whose silo is killed by chance five times running.
        // That happens about once in 2,000 schedules. It must say so, and running the study again must mend it.
        private void AssertRightOrBlamed(SmallStudy study, Dictionary<string, byte[]> files)
        {
            if (files["summary.csv"].AsSpan().IndexOf("Its silo died"u8) < 0)
            {
                study.AssertRight(files);
                return;
            }

            Assert.True(_cluster.Deaths > Attempt.MostDeathsAlone);
        }

        private void Warn(string warning) => Assert.True(_hasLostWrites && warning.EndsWith("stored again.", StringComparison.Ordinal), warning);

        private bool IsStored(SmallStudy study) => _cluster.Values.ContainsKey($"{StudyState.Kind}/{study.Id}");

        // A command may fail with a clear message, or meet Ctrl-C. It may never find damage, unless writes were lost.
        private async Task Try(Func<CancellationToken, Task> command)
        {
            var ctrlC = random.Chance(0.25) ? TimeSpan.FromMilliseconds(random.Uniform(1, 400)) : Timeout.InfiniteTimeSpan;
            using var stop = new CancellationTokenSource(ctrlC, _cluster.Timeline);
            try
            {
                await command(stop.Token);
            }
            catch (Exception failure) when (failure is RunFailedException or RefusedException or StorageException or UnreachableException or OperationCanceledException)
            {
                Assert.DoesNotMatch(_hasLostWrites ? "Exception" : "damaged|missing|Exception", failure.Message);
            }
            catch (DamageException) when (_hasLostWrites)
            {
                // A study that had not finished is checked only when it does.
            }
        }

        private async Task Run(SmallStudy study, CancellationToken stop)
        {
            var deletions = _beingDeleted.Contains(study) ? -1 : _deletions[study];
            var projectDeletions = _projectDeletionsOnTheirWay > 0 ? -1 : _projectDeletions;
            var status = await study.Run(Connection, Warn, stop);
            if (status is { Phase: StudyPhase.Finished, Tally.Failed: 0 } && _projectDeletions == projectDeletions)
            {
                _judged.Add(study);
            }

            Assert.Empty(_hasLostWrites ? [] : status?.Mended ?? []);
            Assert.True(!(status?.Tally.Failed > 0) || _cluster.Deaths > Attempt.MostDeathsAlone);
            if (status is { Phase: StudyPhase.Finished, Tally.Failed: 0 } && _deletions[study] == deletions)
            {
                _promised.Add(study);
            }
        }

        // After a failover, a study that had finished may be at work again.
        private async Task Cancel(SmallStudy study, CancellationToken stop)
        {
            if (failsOver)
            {
                Unpromise(study);
            }

            await study.In(Connection, stop).Cancel();
        }

        // Nor may a run that is under way promise it.
        private void Unpromise(SmallStudy study)
        {
            _deletions[study]++;
            _promised.Remove(study);
        }

        private async Task Delete(SmallStudy study, CancellationToken stop)
        {
            Unpromise(study);
            // One that does not end may still be on its way.
            _beingDeleted.Add(study);
            await study.In(Connection, stop).Delete();
            _beingDeleted.Remove(study);
        }

        private async Task DeleteProject(CancellationToken stop)
        {
            (_projectDeletions, _projectDeletionsOnTheirWay) = (_projectDeletions + 1, _projectDeletionsOnTheirWay + 1);
            _judged.Clear();
            var project = new ProjectHandle(Connection, Project, stop);
            try
            {
                await project.Delete();
            }
            catch (InputException unknown)
            {
                Assert.Contains("no project", unknown.Message, StringComparison.Ordinal);
            }

            _projectDeletionsOnTheirWay--;
        }

        // Every study has been deleted by now. One that was judged is not run again, so only the project can have its trials.
        private async Task CheckTheProject()
        {
            foreach (var study in studies.Except(_judged))
            {
                await study.Run(Connection);
                await study.In(Connection).Delete();
            }

            var project = new ProjectHandle(Connection, Project, CancellationToken.None);
            Assert.Equal(PooledUndisturbed.Value, TrialsOf(await project.Judge()));
            await project.Delete();
        }

        private async Task<List<SmallStudy>> CheckWhatIsLeft()
        {
            var ids = (await StudyList.All(Connection, CancellationToken.None)).ConvertAll(study => study.Id);
            Assert.All(_promised, study => Assert.Contains(study.Id, ids));
            var left = studies.Where(study => ids.Contains(study.Id)).OrderBy(_ => random.Next()).ToList();
            foreach (var study in left)
            {
                // Some stay half done, since running them would tidy away what a deletion must find for itself.
                if (!_promised.Contains(study) && random.Chance(0.6))
                {
                    _beingDeleted.Clear();
                    await Run(study, CancellationToken.None);
                    if (!_promised.Contains(study))
                    {
                        AssertRightOrBlamed(study, await study.Export(Connection));
                        await Run(study, CancellationToken.None);
                    }

                    Assert.Contains(study, _promised);
                }

                if (_promised.Contains(study))
                {
                    study.AssertWhole(await study.Export(Connection));
                }
            }

            return left;
        }
    }
}
