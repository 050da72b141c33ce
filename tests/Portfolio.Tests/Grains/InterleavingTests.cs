using CsCheck;
using Portfolio.Client;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using StudyState = Portfolio.Grains.Records.StudyState;

namespace Portfolio.Tests.Grains;

/// <summary>Several users run, widen, cancel, delete and export studies that share scenarios and data, while silos die and writes fail.</summary>
public sealed class InterleavingTests
{
    private static readonly SmallStudy[] Brief = Overlapping(periods: 3, seeds: 1);

    /// <summary>With a full page of periods, and a walk-forward that reads the data.</summary>
    private static readonly SmallStudy[] Long = Overlapping(periods: 258, seeds: 1);

    /// <summary>With more than one page of outcomes.</summary>
    private static readonly SmallStudy[] Wide = Overlapping(periods: 1, seeds: 65);

    /// <summary>With seeds that share one result, beside seeds that do not, and with stresses.</summary>
    private static readonly SmallStudy[] Copied = WithCopies();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhatIsNotDeletedExportsTheSameBytesAndDeletingAllLeavesNothing(bool hasObjectStore)
    {
        Assert.All([.. Brief, .. Long, .. Wide, .. Copied], study => Assert.NotEmpty(study.Undisturbed));
        Seeded.Cases(300, random =>
            new Schedule(random, random.Chance(0.4) ? Long : random.Chance(0.03) ? Wide : Brief, hasObjectStore).Play());
        Seeded.Cases(80, random => new Schedule(random, Copied, hasObjectStore).Play());
    }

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

    private sealed class Schedule(PCG random, SmallStudy[] studies, bool hasObjectStore)
    {
        private readonly SimulatedCluster _cluster = new(random, silos: random.Between(1, 3), hasObjectStore && random.Chance(0.7));
        private readonly HashSet<SmallStudy> _promised = [];
        private readonly Dictionary<SmallStudy, int> _deletions = studies.ToDictionary(study => study, _ => 0);
        private readonly List<SmallStudy> _beingDeleted = [];

        private Connection Connection => _cluster.Connection;

        public void Play() => _cluster.Timeline.Run(async () =>
        {
            _cluster.PeriodMilliseconds = random.OneOf(30.0, 3000) / studies[0].Sweep.Plan.PeriodCount;
            var faultRate = _cluster.FaultRate = random.OneOf(0, 0.002, 0.01, 0.04) / (studies == Wide ? 10 : 1);
            for (var rounds = random.Between(2, 6); rounds > 0; rounds--)
            {
                await Round();
                await (hasObjectStore && !_cluster.HasObjectStore && random.Chance(0.5) ? GainAnObjectStore() : Task.CompletedTask);
            }

            _cluster.FaultRate = 0;
            await _cluster.Timeline.Wait(2000);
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

            // Longer than any scenario goes on unasked.
            await _cluster.Timeline.Wait(10_000);
            Assert.Empty(_cluster.Values.Keys);
            Assert.Empty(_cluster.Objects.Keys);
        });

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
                var (any, known) = (random.OneOf(studies), random.OneOf(stored.Length > 0 ? stored : studies));
                await Try(random.OneOf<Func<CancellationToken, Task>>(
                    stop => Run(any, stop),
                    stop => Run(any, stop),
                    stop => any.Submit(Connection, stop: stop),
                    stop => any.In(Connection, stop).Cancel(),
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

        private bool IsStored(SmallStudy study) => _cluster.Values.ContainsKey($"{StudyState.Kind}/{study.Id}");

        // A command may fail with a clear message, or meet Ctrl-C. It may never find damage.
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
                Assert.DoesNotMatch("damaged|missing|Exception", failure.Message);
            }
        }

        private async Task Run(SmallStudy study, CancellationToken stop)
        {
            var deletions = _beingDeleted.Contains(study) ? -1 : _deletions[study];
            var status = await study.Run(Connection, stop: stop);
            Assert.Empty(status?.Mended ?? []);
            Assert.True(!(status?.Tally.Failed > 0) || _cluster.Deaths > Attempt.MostDeathsAlone);
            if (status is { Phase: StudyPhase.Finished, Tally.Failed: 0 } && _deletions[study] == deletions)
            {
                _promised.Add(study);
            }
        }

        private async Task Delete(SmallStudy study, CancellationToken stop)
        {
            _deletions[study]++;
            _promised.Remove(study);
            // One that does not end may still be on its way.
            _beingDeleted.Add(study);
            await study.In(Connection, stop).Delete();
            _beingDeleted.Remove(study);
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
