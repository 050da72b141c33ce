using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>What every study says of its winner's margin, with no stress.</summary>
public sealed class FragileWinnerTests
{
    [Fact]
    public async Task AtTheBreakEvenCostTheSameStudyHasNoExcessReturn()
    {
        using var bench = await Create(skill: "0.2");
        const string Others = "alpha_noise: 0.5, half_spread: 0.001";
        var study = $"data: data\nseeds: 13\nhold_out: {Date(18)}";
        var results = await bench.Run(Others, study);
        var cost = (double)results.Record["break_even_trading_cost"]!;
        Assert.Contains($"at a trading cost of {Text.Round(100 * cost, 3)}%, where 0.5% is", results.Outcome.Out, StringComparison.Ordinal);
        var atThatCost = await bench.Run($"{Others}, trading_cost: {Text.Of(cost)}", study);
        Assert.Equal(0, (double)atThatCost.Record["best_net_excess_return"]!, 1e-12);
    }

    [Fact]
    public async Task ALoserHasNoBreakEvenCost()
    {
        using var bench = await Create(skill: "0.3");
        var results = await bench.Run("blend.alpha: -2");
        Assert.Null(results.Record["break_even_trading_cost"]);
        Assert.Contains("even with no trading cost", results.Outcome.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("alpha_lag: [2, 0, 1]", true)]
    [InlineData("alpha_lag: [2, 0, 1], max_sector_active: [0.98, 0.99]", true)]
    [InlineData("alpha_lag: [0, 1, 2], lambda: [4, 5]", true)]
    [InlineData("alpha_lag: [1, 2, 3]", false)]
    [InlineData("alpha_lag: [1, 2], lambda: [4, 5]", false)]
    [InlineData("lambda: [4, 5, 6], trading_cost: [0.005, 0.2]", false)]
    public async Task AWinnerWhoseNeighboursDoMuchWorseIsALonePeak(string sweep, bool isPeak)
    {
        // The next but one period's return, so that only a lag of 1 can use it.
        using var bench = await Create(periods: 40, skill: "0");
        var returns = bench.Table("returns").ToDictionary(row => (NumberOf(row), row["asset"]), row => row.Number("return"));
        bench.CopyWith("early", "alpha", row => Text.Of(returns.GetValueOrDefault((NumberOf(row) + 2, row["asset"])) / 20));
        var lag = sweep.Contains("alpha_lag", StringComparison.Ordinal) ? "gap: off" : "alpha_lag: 1";
        var results = await bench.Run(lag, $"data: early\nsweep: {{{sweep}}}");
        Assert.Equal(isPeak, results.Record["warnings"]!.ToJsonString().Contains("lone peak", StringComparison.Ordinal));
    }
}
