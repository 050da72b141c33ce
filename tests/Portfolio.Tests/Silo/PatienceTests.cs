using Portfolio.Client.Connections;
using Portfolio.Tests.Grains.Simulation;

namespace Portfolio.Tests.Silo;

public sealed class PatienceTests
{
    private static readonly Holdup Gone = new("It is gone.", Holdup.Briefly, "Start it.");
    private static readonly Holdup Slow = new("It is slow.", Holdup.AWhile, "Try again.");
    private static readonly Holdup FailingOver = new("It is failing over.", Holdup.Long, "Try again.");

    private readonly Timeline _clock = new();
    private readonly List<string> _told = [];

    [Fact]
    public async Task WhatIsGoneIsAnErrorSoonAndWithNoNotice()
    {
        Assert.Equal((10, "It is gone. Start it."), await SecondsAndError(_ => Gone));
        Assert.Empty(_told);
    }

    [Fact]
    public async Task WhatIsSlowIsNamedOnceAndWaitedFor()
    {
        Assert.Equal((120, "It is slow. Try again."), await SecondsAndError(_ => Slow));
        Assert.Equal(["It is slow. Waiting for up to 2 minutes."], _told);
    }

    [Fact]
    public async Task TheTimeSpentOnOneCauseIsNotHeldAgainstTheNext() =>
        Assert.Equal((308, "It is gone. Start it."), await SecondsAndError(seconds => seconds < 300 ? FailingOver : Gone));

    [Fact]
    public async Task CausesThatTakeTurnsDoNotKeepItWaitingForEver() =>
        Assert.Equal(1201, (await SecondsAndError(seconds => seconds % 2 == 0 ? Slow : Gone)).Seconds);

    [Fact]
    public async Task TimeThatTheClientItselfLostIsNotTheClustersSilence()
    {
        var patience = new Patience(_clock, _ => Task.FromResult(Gone), _told.Add);
        _clock.Spend(30_000);
        Assert.Null(await Record.ExceptionAsync(() => patience.Bear(null)));
    }

    private async Task<(int Seconds, string Error)> SecondsAndError(Func<int, Holdup> causeAt)
    {
        var seconds = 0;
        var patience = new Patience(_clock, _ => Task.FromResult(causeAt(seconds)), _told.Add);
        for (; ; seconds++, _clock.Spend(1000))
        {
            if (await Record.ExceptionAsync(() => patience.Bear(null)) is { } failure)
            {
                return (seconds, Assert.IsType<UnreachableException>(failure).Message);
            }
        }
    }
}
