using Portfolio.Core;
using Portfolio.Core.Studies;
using Portfolio.Grains.Scenarios;
using Portfolio.Silo.Workers;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

public sealed class FairShareTests
{
    private readonly SteppedClock _clock = new();

    [Theory]
    [InlineData(0, 1 / 2.0)]
    [InlineData(1, 1 / 6.0)]
    [InlineData(2, 5 / 6.0)]
    public void ALateStudyOfShortSlicesGetsItsShareBesideOneWhoseSlicesNeverEnd(int priority, double expected)
    {
        var share = new FairShare<string>(_clock);
        share.Enqueue(new("slow", Priority.Normal), "slow");
        var running = share.TakeNext()!;
        _clock.Milliseconds += 3_600_000;
        var quick = new Claimant("quick", (Priority)priority);
        share.Enqueue(quick, "quick");
        var steps = 0;
        for (var step = 0; step < 2000; step++)
        {
            _clock.Milliseconds += 5;
            if (running == "quick")
            {
                steps++;
                share.Enqueue(quick, "quick");
                share.Finish("quick");
                running = share.TakeNext()!;
            }
            else if (share.DueBefore("slow") is not null)
            {
                share.PutBack("slow", "slow");
                running = share.TakeNext()!;
            }
        }

        Assert.Equal(expected, steps / 2000.0, 0.01);
    }

    [Fact]
    public async Task ALongSearchGivesWayToAnotherStudyAndThenGoesOn()
    {
        using var pool = new WorkerPool(1);
        var (started, other) = (new TaskCompletionSource(), new TaskCompletionSource());
        var slow = pool.Run(Search, new("slow", Priority.Normal), Token);
        await started.Task;
        Assert.True(
            await pool.Run(_ => other.TrySetResult(), new("quick", Priority.Low), Token).WaitAsync(TimeSpan.FromSeconds(120), Token));
        Assert.True(await slow.WaitAsync(TimeSpan.FromSeconds(120), Token) > TimeSpan.Zero);

        TimeSpan Search(object _)
        {
            Task.Run(started.SetResult);
            while (!other.Task.IsCompleted)
            {
                WorkerTurn.Offer();
            }

            return WorkerTurn.Paused;
        }
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
