using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Embedded;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>Commands on a state folder that another command is using, or has left half changed.</summary>
[Collection(nameof(Alone))]
public sealed class SecondTerminalTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task AnEmbeddedRunCanBeWatchedExportedAndCancelled()
    {
        Suite.OnlyIfFull();
        var whole = File.ReadAllLines(Path.Combine(await LongStudy.Results(), "summary.csv"));
        // Far more seeds than it has time for.
        using var run = new ChildProcess(
            [.. ChildProcess.Portfolio, "run", await LongStudy.File(), "--seeds", "1000", "--workers", "1", "--state", _scratch["state"], "--out", _scratch["out"]]);
        await Until(() => Task.FromResult(run.Messages.Contains("scenarios (", StringComparison.Ordinal)), "the study to start");
        var id = run.Messages.Split("Study ")[1].Split(' ')[0];
        Assert.Matches($"{id} +study +running", (await OnState("list")).Succeeded().Out);
        await Until(async () => !(await OnState("status", id)).Succeeded().Out.Contains(" 0 of ", StringComparison.Ordinal), "a scenario to end");

        Assert.Contains("partial", (await OnState("export", id, "--out", _scratch["part"])).Succeeded().Messages, StringComparison.Ordinal);
        Assert.True(File.ReadAllLines(_scratch["part/summary.csv"]).Intersect(whole).Count() > 1);
        (await OnState("delete", id)).FailedWith(2, "another portfolio command is using");
        Assert.Contains("is cancelled", (await OnState("cancel", id)).Succeeded().Out, StringComparison.Ordinal);
        (await run.Finished()).FailedWith(1, "was cancelled");
    }

    [Theory]
    [InlineData("run")]
    [InlineData("delete")]
    public async Task ADeletionThatWasInterruptedIsFinishedBy(string command)
    {
        ReleasedStores.UnpackInto(_scratch);
        Directory.Move(_scratch["embedded"], _scratch["state"]);
        using (var folder = new StateFolder(_scratch["state"], isOwner: true))
        using (var database = new StateDatabase(folder))
        {
            var store = new Store(database, SimulatedSilo.Serializer);
            await StudyState.In(store, ReleasedStores.Finished).Update(state => state! with { Phase = StudyPhase.Deleting });
        }

        Assert.Contains("deleting", (await OnState("list")).Out, StringComparison.Ordinal);
        if (command == "run")
        {
            (await OnState("run", _scratch["finished.yaml"], "--out", _scratch["out"])).FailedWith(1, "Results are in");
        }
        else
        {
            (await OnState("delete", ReleasedStores.Finished)).Succeeded();
        }

        Assert.DoesNotContain("deleting", (await OnState("list")).Out, StringComparison.Ordinal);
    }

    private Task<Outcome> OnState(params string[] args) => Run([.. args, "--state", _scratch["state"]]);
}
