using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Dispatch;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>One pass over a study: hands its scenarios to the silos in batches, and their outcomes to the report.</summary>
/// <remarks>It runs on the study grain's scheduler, and makes no call for any one scenario.</remarks>
internal sealed class Dispatcher(StudyParts study, Dealer dealer, int scenarios, Priority priority, string? epoch)
{
    /// <summary>The record of started scenarios moves ahead by at least this many, so that it is seldom written.</summary>
    private const int IssueBlock = 512;

    /// <summary>No more work is dealt while the report is so far behind.</summary>
    private const int MostUnrecorded = 100_000;

    private const int OutcomesInACall = 10_000;

    /// <summary>How often to look for silos that have joined, left or fallen idle, and to pass outcomes on.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly long _pass = study.Clock.GetUtcNow().UtcTicks;
    private readonly List<EndedScenario> _unrecorded = [];
    private readonly Bell _allEnded = new();
    private readonly Turns _issuing = new();
    private Priority _priority = priority;
    private int _issued;

    /// <summary>Runs every scenario that the dealer has, once, unless the study stops running or the store fails over first.</summary>
    public async Task Pass(CancellationToken stop)
    {
        using var pass = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var periods = study.SweepOf(await study.State.Require()).Plan.PeriodCount;
        study.Pace.Restart();
        using var queue = new QueueGauge(dealer.Undealt);
        List<Task> loops = [Repeat(Record, Tick, pass.Token), Repeat(() => Save(pass), SaveInterval, pass.Token)];
        try
        {
            while (dealer.Left > 0 && !pass.IsCancellationRequested)
            {
                var joined = dealer.Follow(study.Roster.Workers, study.Clock.GetUtcNow());
                loops.RemoveAll(loop => loop.IsCompleted);
                loops.AddRange(joined.Select(hand => Serve(hand, pass.Token)));
                dealer.Spread();
                study.Pace.Note(dealer.ScenariosDone(periods));
                queue.Waiting = dealer.Undealt + dealer.Hands.Sum(hand => hand.Waiting.Count);
                await Wait(_allEnded, pass.Token);
            }
        }
        finally
        {
            // Nothing may outlive its pass, or it could count a scenario after the count has been cleared.
            pass.Cancel();
            await Task.WhenAll(loops);
        }

        await Record();
    }

    private async Task Wait(Bell bell, CancellationToken stop) => await bell.NextRing.WaitAsync(Tick, study.Clock, stop).Quietly();

    private async Task Repeat(Func<Task> step, TimeSpan interval, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(interval, study.Clock, stop);
                await step();
            }
            catch (Exception failure)
            {
                await study.Setbacks.Absorb(failure, stop);
            }
        }
    }

    private async Task Record()
    {
        foreach (var ended in _unrecorded.Chunk(OutcomesInACall).ToList())
        {
            await study.Report.Record(ended);
            _unrecorded.RemoveRange(0, ended.Length);
            Array.ForEach(ended, each => dealer.PeriodsDone.Remove(each.Scenario));
        }
    }

    // It also reads the study's phase again, since another process on the same state folder may have cancelled it.
    private async Task Save(CancellationTokenSource pass)
    {
        await study.Report.Flush();
        var state = (await study.State.Reread()).Value;
        _priority = state?.Card?.Priority ?? _priority;
        if (state?.Phase != StudyPhase.Running || await study.Store.Epoch() != epoch)
        {
            pass.Cancel();
        }
        else if (await StudyStatusReader.Read(study) is { } status)
        {
            study.Trace?.Progress(status);
        }
    }

    private async Task Serve(Hand hand, CancellationToken stop)
    {
        var crew = ICrewGrain.Of(study.Grains, study.Id, hand.Silo);
        while (!hand.IsGone && !stop.IsCancellationRequested)
        {
            try
            {
                await Issue(dealer.ReachOf(hand));
                dealer.TopUp(hand, end: _unrecorded.Count < MostUnrecorded ? _issued : 0);
                await (hand.Scenarios.Count > 0 && !hand.IsGone ? Exchange(crew, hand) : Wait(hand.Changed, stop));
            }
            catch (Exception failure)
            {
                await study.Setbacks.Absorb(failure, stop);
            }
        }

        // A crew that cannot be told stops by itself.
        await (hand.IsGone ? Task.CompletedTask : crew.Stop()).Quietly();
    }

    private async Task Exchange(ICrewGrain crew, Hand hand)
    {
        var orders = dealer.OrdersFor(hand, study.Id, _pass) with { Priority = _priority };
        var report = await crew.Exchange(orders);
        var ended = dealer.Settle(hand, orders, report);
        _unrecorded.AddRange(ended);
        ended.ForEach(each => study.Trace?.Ended(each));
        Array.ForEach(report.Mended, study.Setbacks.Mends);
        if (report.Problem is { } problem)
        {
            study.Setbacks.Note(dealer.Hands.Count > 1 ? $"{problem} That was on the silo {hand.Silo.Endpoint}." : problem);
            dealer.NoteTrouble(hand, study.Clock.GetUtcNow());
        }

        if (dealer.Left == 0)
        {
            _allEnded.Ring();
        }
    }

    // Stored before any of them starts, so that a deletion knows how far to look.
    private Task Issue(int end) => Math.Min(end, scenarios) <= _issued ? Task.CompletedTask : _issuing.Take(async () =>
    {
        if (Math.Min(end, scenarios) > _issued)
        {
            var issued = (int)Math.Min((long)end + Math.Max(IssueBlock, dealer.Hands.Sum(hand => hand.Capacity)), scenarios);
            _ = await study.State.Update(stored => stored?.Issued < issued ? stored with { Issued = issued } : stored, Purpose.Upkeep)
                ?? throw DamageException.Missing(study.State.Key);
            _issued = issued;
        }
    });
}
