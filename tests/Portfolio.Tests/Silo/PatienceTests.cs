using Portfolio.Client.Connections;
using Portfolio.Tests.Grains.Simulation;

namespace Portfolio.Tests.Silo;

public sealed class PatienceTests
{
    [Theory]
    [InlineData(true, true, 121)]
    [InlineData(true, false, 11)]
    [InlineData(false, true, 11)]
    public async Task OnlyAClusterThatIsSlowAndHasAPulseIsWaitedFor(bool timesOut, bool hasPulse, int expectedSeconds)
    {
        var (clock, seconds) = (new Timeline(), 0);
        var patience = new Patience(clock, () => Task.FromResult<DateTime?>(DateTime.UnixEpoch.AddSeconds(hasPulse ? seconds / 2 : 0)));
        for (; !await patience.IsSpent(); seconds++)
        {
            clock.Spend(1000);
            patience.Note(timesOut);
        }

        Assert.Equal(expectedSeconds, seconds);
    }

    [Fact]
    public async Task TimeThatTheClientItselfLostIsNotTheClustersSilence()
    {
        var clock = new Timeline();
        var patience = new Patience(clock, () => Task.FromResult<DateTime?>(DateTime.UnixEpoch));
        clock.Spend(30_000);
        patience.Note(timedOut: true);
        Assert.False(await patience.IsSpent());
    }
}
