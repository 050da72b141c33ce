using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>The command on real data, checked by the reference data's own scripts.</summary>
[Collection(nameof(Alone))]
public sealed class ReferenceDataTests : IDisposable
{
    private static readonly string Periods = SharedData.PathOf("data/sp500-periods");

    private readonly Scratch _scratch = new();

    public ReferenceDataTests() => Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task ASweepOfBothMethodsPassesTheIndependentCheck()
    {
        var study = _scratch.Write("study.yaml", "sweep: {lambda: [0.05, 0.5, 5], turnover_penalty: [0.001, 0.005], method: [certified, published]}");
        await Study(Periods, "out", study, "--weights");
        Assert.EndsWith("; 0 faults\n", await Script("verify.py", "run", Periods, _scratch["out"]), StringComparison.Ordinal);
        var usual = Rows(_scratch["out/summary.csv"]).Single(row => (row["lambda"], row["turnover_penalty"], row["method"]) == ("5", "0.001", "certified"));
        Assert.InRange(usual.Number("optimal_periods"), 125, 130);
    }

    [Theory]
    [InlineData("mandates", "risk_free_rate: 0.03", 7)]
    [InlineData("rules", "fund_size: 1e8, flow: 0.03, fund_growth: true", 5)]
    public async Task EveryMandatePassesTheIndependentCheck(string cases, string settings, int count)
    {
        await Script("enrich.py", Periods, _scratch["data"], "--share", "0.22", "--first", "14");
        var mandates = File.ReadLines(SharedData.PathOf($"data/{cases}/cases.csv"))
            .Skip(1).Select(line => line.Split(',')[^1]).Distinct();
        var points = mandates.Select(mandate => $"    - {{{mandate.Replace(" ", ", ", StringComparison.Ordinal).Replace("=", ": ", StringComparison.Ordinal)}}}\n");
        var study = _scratch.Write("study.yaml", $"settings: {{{settings}}}\nsweep:\n  mandate:\n{string.Concat(points)}");
        await Study(_scratch["data"], "out", study, "--weights");
        var verdict = await Script("verify.py", "run", _scratch["data"], _scratch["out"], "--allow-fallback");
        Assert.StartsWith($"{count} scenarios", verdict, StringComparison.Ordinal);
    }

    [Fact]
    public async Task FullMatricesGiveTheSameResultsInBothLayouts()
    {
        foreach (var (name, flags) in new (string, string[])[] { ("ours", []), ("competition", ["--competition"]) })
        {
            await Script("densify.py", [Periods, _scratch[$"{name}/data"], "--first", "10", .. flags]);
            await Study(_scratch[$"{name}/data"], $"{name}-out", "--weights");
        }

        AssertSameResults(_scratch["ours-out"], _scratch["competition-out"]);
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("ledoit-wolf")]
    public async Task PreparedPricesHaveTheReferenceReturnsAndRun(string risk)
    {
        Suite.OnlyIfFull();
        string[] files = [.. "prices assets membership".Split(' ').SelectMany(name => new[] { $"--{name}", SharedData.PathOf($"data/sp500-prices/{name}.csv") })];
        (await Run(["prepare", .. files, "--start", "2007-01-03", "--every", "28d", "--risk", risk, "--out", _scratch["data"]])).Succeeded();
        var (reference, prepared) = (Rows(Path.Combine(Periods, "returns.csv")).ToDictionary(row => (row["date"], row["asset"])), Rows(_scratch["data/returns.csv"]));
        var differences = prepared.Where(row => reference.ContainsKey((row["date"], row["asset"]))).Select(row => Math.Abs(row.Number("return") - reference[(row["date"], row["asset"])].Number("return"))).ToList();
        Assert.True(differences.Count > 45_000 && differences.Max() <= 1e-6, $"{differences.Count} rows, off by {differences.Max()}.");
        await Study(_scratch["data"], "out");
        Assert.Equal(130, Rows(_scratch["out/periods.csv"]).Count(row => row["status"] is "optimal" or "feasible"));
    }

    private static async Task<string> Script(string name, params string[] arguments)
    {
        using var python = new ChildProcess([Require("python3"), "-B", SharedData.PathOf($"tools/{name}"), .. arguments]);
        var outcome = await python.Finished();
        Assert.True(outcome.ExitCode == 0, outcome.Out + outcome.Messages);
        return outcome.Out;
    }

    private async Task Study(string data, string folder, params string[] more) =>
        (await Run(["run", "--data", data, "--state", _scratch[$"{folder}-state"], "--out", _scratch[folder], .. more])).Succeeded();
}
