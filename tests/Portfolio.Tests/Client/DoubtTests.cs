using System.Text.RegularExpressions;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Significant studies that must not look like plain good news.</summary>
public sealed class DoubtTests
{
    private const string Late = "max_weight: late, max_sector_active: off, max_size_active: off, max_beta_active: off";
    private const string HoldOut = "hold_out: 2008-12-31";
    private const string Windows = "sweep: {last_date: [2010-01-27, 2008-12-31]}";

    [Theory]
    [InlineData("", HoldOut, "good", "^Held up")]
    [InlineData(Late, HoldOut, "doubtful", "After the judged periods, .* in 10 rebalances.* It broke max_")]
    [InlineData($"{Late}, on_infeasible: fail", Windows, "bad", "^Significant, but failed later: on 2009-04-22, after the judged")]
    [InlineData($"{Late}, on_infeasible: fail", $"{Windows}\nhold_out: 2009-10-01", "bad", "on 2009-04-22, after the judged periods")]
    [InlineData("", "hold_out: 2009-11-04", "doubtful", "The hold-out has only 3 periods")]
    [InlineData("", "data: bare", "doubtful", "beat a return of 0 by.*The data has no benchmark, and this backtest is 100% invested")]
    public async Task TheColourAndTheWordsTellOfIt(string settings, string rest, string tone, string words)
    {
        using var bench = await CreateSkilled(periods: 40);
        bench.CopyWith("late", "late", row => NumberOf(row) < 30 ? "1" : "0.045");
        bench.Copy("bare", (table, row) => table != "universe" || row.Remove("benchmark_weight"));
        var results = await bench.Try(settings, rest.StartsWith("data", StringComparison.Ordinal) ? rest : $"data: late\n{rest}");
        Assert.True((bool)results.Record["significant"]!);
        Assert.Matches(new Regex(words, RegexOptions.Singleline), results.Outcome.Out + results.Outcome.Messages);
        Assert.Equal(tone, ToneOf(results));
    }

    [Theory]
    [InlineData("", "in the held-out periods 1 of 2 sizes lost or failed, the smallest at 1 trillion; before them")]
    [InlineData(", lambda: [1, 5]", "with the best other settings, lambda=")]
    public async Task CapacityTellsOfTheSizesThatLostAfterTheHoldOut(string otherAxis, string words)
    {
        using var bench = await CreateSkilled(periods: 40);
        bench.CopyWith("drying", "volume", row => NumberOf(row) < 26 ? "1e15" : "1e9");
        var results = await bench.Run(
            "impact: 1, cost_aversion: 0", $"data: drying\n{HoldOut}\nsweep: {{fund_size: [1e6, 1e12]{otherAxis}}}");
        Assert.StartsWith($"Held up: {words}", results.Outcome.Out, StringComparison.Ordinal);
        Assert.Equal("doubtful", ToneOf(results));
    }

    [Fact]
    public async Task AConfidenceSetOfTheOnlySurvivorIsNoFinding()
    {
        using var bench = await Create();
        bench.CopyWith("capped", "cap", _ => "0.001");
        var results = await bench.Try("on_infeasible: fail", "data: capped\nsweep: {max_weight: [cap, off]}");
        Assert.DoesNotContain(
            "confidence set has", File.ReadAllText(Path.Combine(results.Folder, "report.html")), StringComparison.Ordinal);
    }

    private static string ToneOf(Results results) =>
        Regex.Match(File.ReadAllText(Path.Combine(results.Folder, "report.html")), "\"tone\":\"(\\w+)\"").Groups[1].Value;
}
