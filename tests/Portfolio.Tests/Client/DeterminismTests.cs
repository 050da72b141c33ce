using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>The same study gives the same bytes, however its process is run or ended.</summary>
[Collection(nameof(Alone))]
public sealed class DeterminismTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public DeterminismTests() => Suite.OnlyIfFull();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task WithOneWorkerAndAnotherLocale()
    {
        using var run = new ChildProcess([.. await Arguments(), "--workers", "1"], [("LANG", "de_DE.UTF-8"), ("LC_ALL", "de_DE.UTF-8"), ("TZ", "Asia/Tokyo")]);
        (await run.Finished()).Succeeded();
        AssertSameResults(await LongStudy.Results(), _scratch["out"]);
    }

    [Fact]
    public async Task WhenKilledTwiceAndRunAgain()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends signals.");
        for (var kill = 0; kill < 2; kill++)
        {
            using var victim = await StartAndLetWork();
            victim.Signal("KILL");
            Assert.Equal(137, await victim.Finish());
        }

        Assert.Contains("interrupted", (await Run("list", "--state", _scratch["state"])).Out, StringComparison.Ordinal);
        Assert.False(File.Exists(_scratch["out/summary.csv"]));
        await AssertResumes();
    }

    [Fact]
    public async Task AfterCtrlC()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends signals.");
        using var victim = await StartAndLetWork();
        (await Run("delete", "any", "--state", _scratch["state"])).FailedWith(2, "another portfolio command is using");
        victim.Signal("INT");
        (await victim.Finished()).FailedWith(130, "run the same command again");
        await AssertResumes();
    }

    [Fact]
    public async Task AfterTheDiskFills()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sets a limit on file size.");
        // The runtime's own double mapping of code is a file, and would meet the limit first.
        using var cramped = new ChildProcess(["bash", "-c", "ulimit -f 9000 && exec \"$@\"", "bash", .. await Arguments()], [("DOTNET_EnableWriteXorExecute", "0")]);
        (await cramped.Finished()).FailedWith(1, "refused a write", "intact");
        await AssertResumes();
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public async Task WithoutWideVectors(string switchedOff)
    {
        // Hard limits on both forms of risk, so that splitting, both masters, branching and the floor search all run.
        var market = MarketGenerator.Generate(new(120, 9));
        DataSetWriter.Write(market.AsFullMatrices(), [], _scratch["full"], overwrite: false);
        DataSetWriter.Write(market, [], _scratch["factors"], overwrite: false);
        var study = _scratch.Write("study.yaml", """
            settings: {alpha_noise: 0.1, iterations: 60, min_active_share: 0.5}
            sweep:
              data: [full, factors]
              regime:
                - {lambda: 0.1, impact: 0.5, fund_size: 1e9, max_sector_active: 0.02, iterations: 150}
                - {lambda: 0.1, min_names: 20, max_names: 30, min_tracking_error: off}
                - {lambda: 0.1, min_names: 20, max_names: 30, min_tracking_error: off, method: published}
                - {lambda: 0.01, turnover_penalty: 0.5}
                - {lambda: 0.01, turnover_penalty: 0.5, method: published}
                - {max_short: 0.3, borrow_cost: 0.01, half_spread: spread, impact: 0.5, fund_size: 1e9, blend.value: 1, max_active.volume: 0}
                - {min_trade: 0.004, max_trades: 20, max_participation: 0.5, fund_size: 1e9, min_invested: 0.95, risk_free_rate: 0.02}
                - {max_active_weight: 0.1, max_large_total: 0.2, min_names.sector: 3, trade_fee: 20, fund_size: 1e6, fund_growth: true,
                   flow: 0.02, horizon: 3, persistence.alpha: auto}
            seeds: 2
            """);
        (await Run("run", study, "--state", _scratch["a"], "--out", _scratch["wide"], "--weights")).Succeeded();
        using var narrow = new ChildProcess([.. ChildProcess.Portfolio, "run", study, "--state", _scratch["b"], "--out", _scratch["narrow"], "--weights"], [(switchedOff, "0")]);
        (await narrow.Finished()).Succeeded();
        AssertSameResults(_scratch["wide"], _scratch["narrow"]);
    }

    private async Task<string[]> Arguments() => [.. ChildProcess.Portfolio, "run", await LongStudy.File(), "--state", _scratch["state"], "--out", _scratch["out"], "--weights"];

    // Until it has written to its store several times.
    private async Task<ChildProcess> StartAndLetWork()
    {
        // A shell's background job ignores SIGINT, and so would a child of tests run as one.
        string[] hearingSignals = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        var process = new ChildProcess([.. hearingSignals, .. await Arguments(), "--workers", "1"]);
        await Until(() => Task.FromResult(process.Messages.Contains("scenarios (", StringComparison.Ordinal)), "the study to start");
        var writes = new HashSet<DateTime>();
        await Until(() => Task.FromResult(writes.Add(File.GetLastWriteTimeUtc(_scratch["state/state.db-wal"])) && writes.Count > 5), "checkpoints");
        return process;
    }

    private async Task AssertResumes()
    {
        using var again = new ChildProcess(await Arguments());
        (await again.Finished()).Succeeded();
        AssertSameResults(await LongStudy.Results(), _scratch["out"]);
        Assert.Equal(ResultFiles.Order(), Directory.GetFiles(_scratch["out"]).Select(Path.GetFileName).Order());
    }
}
