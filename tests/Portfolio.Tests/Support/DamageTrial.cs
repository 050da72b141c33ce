using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Support;

/// <summary>A small study whose export reads every kind of stored value, and what must hold when one has been damaged.</summary>
internal sealed class DamageTrial(Scratch scratch, Func<string[], Task<Outcome>> onStore)
{
    private string _id = "";

    public int Named { get; private set; }

    public async Task RunUndisturbed()
    {
        ReleasedStores.UnpackInto(scratch);
        _id = (await RunInto("whole")).Messages.Split("Study ")[1].Split(' ')[0];
    }

    /// <summary>The export is right, or fails in plain words.</summary>
    public async Task<Outcome> Export()
    {
        var export = await onStore(["export", _id, "--out", scratch["after"], "--weights"]);
        if (export.ExitCode == 0)
        {
            AssertSameResults(scratch["whole"], scratch["after"]);
        }
        else
        {
            Assert.Matches("is damaged|is missing|There is no study", export.Messages);
            Named++;
        }

        return export;
    }

    public async Task Mend()
    {
        await RunInto("mended");
        AssertSameResults(scratch["whole"], scratch["mended"]);
    }

    // Some of its scenarios are infeasible by design.
    private async Task<Outcome> RunInto(string folder)
    {
        var run = await onStore(["run", scratch["finished.yaml"], "--out", scratch[folder], "--weights"]);
        Assert.True(run.Messages.Contains("Results are in", StringComparison.Ordinal), run.Messages);
        return run;
    }
}
