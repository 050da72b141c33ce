using CsCheck;
using Portfolio.Client;
using Portfolio.Client.Studies;
using Portfolio.Core.Markets;
using Portfolio.Grains;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Silo.Hosting;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

/// <summary>Several users run, widen, cancel, delete and export studies that share scenarios and data, while silos die and writes fail.</summary>
public sealed class InterleavingTests
{
    private static readonly SmallStudy[] Brief = Overlapping(periods: 3, seeds: 1);

    /// <summary>With a full page of periods, and a walk-forward that reads the data.</summary>
    private static readonly SmallStudy[] Long = Overlapping(periods: 258, seeds: 1);

    /// <summary>With more than one page of outcomes.</summary>
    private static readonly SmallStudy[] Wide = Overlapping(periods: 1, seeds: 65);

    [Fact]
    public void WhatIsNotDeletedExportsTheSameBytesAndDeletingAllLeavesNothing()
    {
        Assert.All([.. Brief, .. Long, .. Wide], study => Assert.NotEmpty(study.Undisturbed));
        Seeded.Cases(300, random => new Schedule(random, random.Chance(0.12) ? Long : random.Chance(0.03) ? Wide : Brief).Play());
    }

    private static SmallStudy[] Overlapping(int periods, int seeds)
    {
        var market = MarketGenerator.Generate(new MarketRecipe(3, periods));
        return [new(market, seeds, "1"), new(market, seeds, "1", "2"), new(market, seeds + 1, "2")];
    }

    private sealed class Schedule(PCG random, SmallStudy[] studies)
    {
        private readonly SimulatedCluster _cluster = new(random, silos: random.Between(1, 3));
        private readonly HashSet<SmallStudy> _promised = [];
        private readonly Dictionary<SmallStudy, int> _deletions = studies.ToDictionary(study => study, _ => 0);
        private readonly List<SmallStudy> _beingDeleted = [];

        private Connection Connection => _cluster.Connection;

        public void Play() => _cluster.Timeline.Run(async () =>
        {
            _cluster.PeriodMilliseconds = random.OneOf(30.0, 3000) / studies[0].Sweep.Plan.PeriodCount;
            var faultRate = _cluster.FaultRate = random.OneOf(0, 0.002, 0.01, 0.03) / (studies == Wide ? 10 : 1);
            await Task.WhenAll(Enumerable.Range(0, random.Between(2, 3)).Select(_ => User()));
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
                if (left.Count > 0)
                {
                    left[^1].AssertWhole(await left[^1].Export(Connection));
                }
            }

            // Longer than any scenario goes on unasked.
            await _cluster.Timeline.Wait(10_000);
            Assert.Empty(_cluster.Values.Keys);
        });

        private async Task User()
        {
            for (var commands = random.Between(2, 5); commands > 0; commands--)
            {
                await _cluster.Timeline.Wait(random.Uniform(0, random.OneOf(20, 300, 2000)));
                var study = random.OneOf(studies);
                await Try(random.OneOf<Func<CancellationToken, Task>>(
                    stop => Run(study, stop),
                    stop => Run(study, stop),
                    stop => study.Submit(Connection, stop: stop),
                    stop => study.In(Connection, stop).Cancel(),
                    stop => Delete(study, stop),
                    stop => Delete(study, stop),
                    async stop => study.AssertRight(await study.Export(Connection, stop))));
            }
        }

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
            if (status?.Phase == StudyPhase.Finished && _deletions[study] == deletions)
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
            var ids = await StudyHandle.AllIds(Connection, CancellationToken.None);
            Assert.All(_promised, study => Assert.Contains(study.Id, ids));
            var left = studies.Where(study => ids.Contains(study.Id)).OrderBy(_ => random.Next()).ToList();
            foreach (var study in left)
            {
                if (_promised.Contains(study))
                {
                    study.AssertWhole(await study.Export(Connection));
                }
                else
                {
                    var status = (await study.Run(Connection))!;
                    Assert.Equal((StudyPhase.Finished, ""), (status.Phase, string.Concat(status.Mended)));
                    study.AssertWhole(await study.Export(Connection));
                }
            }

            return left;
        }
    }
}
