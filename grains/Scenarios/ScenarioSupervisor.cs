using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Supervision;

namespace Portfolio.Grains.Scenarios;

/// <summary>Decides how a scenario runs: plainly, as a suspect, alone, or not at all because it kills silos.</summary>
internal sealed class ScenarioSupervisor(
    ScenarioRunner runner, PageReader pages, Quarantine quarantine, ISiloRoster roster, ILocalSiloDetails silo)
{
    /// <summary>Returns when the scenario has ended, is to stop, or has been alone long enough, with its finished periods saved.</summary>
    public async Task Run(ScenarioOrder order, ScenarioJournal journal, CancellationToken stop)
    {
        var here = silo.SiloAddress.ToParsableString();
        var unclosed = await journal.Load(pages);
        var attempt = unclosed?.Next(here, hasDied: unclosed.Silo is { } last && last != here && !IsMember(last))
            ?? (order.IsSuspect ? new Attempt(here, IsAlone: false, DeathsAlone: 0) : null);
        if (attempt is null)
        {
            await runner.Run(order, journal, attempt, stop);
        }
        else if (attempt.DeathsAlone >= Attempt.MostDeathsAlone)
        {
            await journal.Save(Blame(order, journal.Periods.Count), goingOn: null, stop);
        }
        else
        {
            await RunSuspect(order, journal, attempt, stop);
        }
    }

    private static ScenarioOutcome Blame(ScenarioOrder order, int periodsDone)
    {
        var failure = $"Its silo died {Attempt.MostDeathsAlone} times in period {periodsDone + 1}, with nothing else running. "
            + "It may need more memory than a silo has.";
        return new ScenarioOutcome(null, failure, order.RunId);
    }

    private bool IsMember(string address) => roster.Workers.Keys.Any(member => member.ToParsableString() == address);

    private async Task RunSuspect(ScenarioOrder order, ScenarioJournal journal, Attempt attempt, CancellationToken stop)
    {
        using var solitude = attempt.IsAlone ? await quarantine.EnterAlone(stop) : null;
        try
        {
            await journal.Open(attempt);
            await runner.Run(order, journal, attempt, stop);
        }
        finally
        {
            // The silo is alive, whatever else has gone wrong.
            await journal.Close(isCutShort: stop.IsCancellationRequested).Quietly();
        }
    }
}
