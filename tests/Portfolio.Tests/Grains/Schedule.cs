using CsCheck;
using Portfolio.Client;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using StudyState = Portfolio.Grains.Records.StudyState;

namespace Portfolio.Tests.Grains;

/// <summary>One seeded run of <see cref="InterleavingTests"/>.</summary>
internal sealed class Schedule(PCG random, SmallStudy[] studies, bool hasObjectStore, bool failsOver = false)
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
        var faultRate = _cluster.FaultRate = random.OneOf(0, 0.002, 0.01, 0.04) / (studies == InterleavingTests.Wide ? 10 : 1);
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

    private void Warn(string warning) =>
        Assert.True(_hasLostWrites && warning.EndsWith("stored again.", StringComparison.Ordinal), warning);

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
        var project = new ProjectHandle(Connection, InterleavingTests.Project, stop);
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

        var project = new ProjectHandle(Connection, InterleavingTests.Project, CancellationToken.None);
        Assert.Equal(InterleavingTests.PooledUndisturbed.Value, InterleavingTests.TrialsOf(await project.Judge()));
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
