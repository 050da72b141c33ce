using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>One Ctrl-C stops a command that would otherwise solve for hours.</summary>
[Collection(nameof(Alone))]
public sealed class InterruptTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("run", "osqp")]
    [InlineData("rebalance", "osqp")]
    [InlineData("rebalance", "active-set")]
    public async Task WhileItSolves(string command, string solver)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It sends signals.");
        RequireSolver(solver);
        (await Run("generate", "--assets", "200", "--periods", "2", "--out", _scratch["data"])).Succeeded();
        string[] own = command == "run" ? ["--seeds", "4", "--workers", "2"] : ["--date", "2007-01-03"];
        string[] settings = ["--set", $"qp_solver={solver}", "--set", "method=published", "--set", "iterations=100000000"];
        using var process = new ChildProcess(
            ["env", "--default-signal=INT", .. ChildProcess.Portfolio, command, "--data", "data", .. own, .. settings], folder: _scratch.Root);
        await Until(() => Task.FromResult(process.ProcessorTime > TimeSpan.FromSeconds(4)), "it to be solving");
        process.Signal("INT");
        Assert.Equal(130, await process.Finish(seconds: 60));
        Assert.Contains("Stopped.", process.Messages, StringComparison.Ordinal);
    }
}
