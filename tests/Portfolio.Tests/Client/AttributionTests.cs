using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class AttributionTests
{
    [Theory]
    [InlineData("half_spread: spread")]
    [InlineData("rebalance_every: 2, first_date: 2007-01-31, min_invested: 0.9, max_invested: 0.95, risk_free_rate: 0.04")]
    [InlineData("benchmark: cash, max_short: 0.5, min_invested: 0, max_invested: 0, risk_free_rate: 0.04, borrow_cost: 0.01")]
    public async Task EachSplitAddsUpToTheActiveReturn(string settings)
    {
        using var bench = await Create(periods: 5);
        var results = await bench.Run(settings, "data: data", "--attribution");
        var parts = results["attribution"].ToLookup(row => (row["date"], row["split"]), row => row.Number("value"));
        Assert.All(results["periods"], period => Assert.All(["sector", "factor"], split =>
            Assert.Equal(period.Number("net_return") - period.Number("benchmark_return"), parts[(period["date"], split)].Sum(), 1e-13)));
    }

    [Theory]
    [InlineData("factor", "factor", "f02_size")]
    [InlineData("sector", "allocation", null)]
    public async Task ReturnsOfOneSourceAreAllPutDownToIt(string split, string kind, string? factor)
    {
        using var bench = await Create(periods: 3);
        var earned = bench.Table(factor is null ? "universe" : "exposures")
            .ToDictionary(row => (NumberOf(row) + 1, row["asset"]),
            row => factor is null ? 0.01 * row["sector"].Length : row.Number(factor));
        bench.Copy("pure", (table, row) =>
            table != "returns" || (row["return"] = Text.Of(earned.GetValueOrDefault((NumberOf(row), row["asset"])))) is not null);
        var results = await bench.Run("trading_cost: 0", "data: pure", "--attribution");
        var isOfSource = results["attribution"].Where(row => row["split"] == split)
            .ToLookup(row => row["kind"] == kind && row["name"] == (factor ?? row["name"]), row => Math.Abs(row.Number("value")));
        Assert.InRange(isOfSource[false].Sum(), 0, 1e-6 * isOfSource[true].Sum());
        Assert.True(isOfSource[true].Sum() > 1e-4);
    }

    [Fact]
    public async Task ASignalsDecayIsSpearmansCorrelationWithEachLaterPeriod()
    {
        using var bench = await Create(periods: 8);
        var winner = (await bench.Run("blend.value: 1")).Record["winner"]!;
        var earned = bench.Table("returns").ToDictionary(row => (NumberOf(row), row["asset"]), row => row.Number("return"));
        var universe = bench.Table("universe").ToLookup(NumberOf);
        var figures = winner["signals"]!.AsArray().Where(each => (string)each!["signal"]! is "alpha" or "value").ToList();
        Assert.Equal(10, figures.Count);
        foreach (var figure in figures)
        {
            var (signal, ahead) = ((string)figure!["signal"]!, (int)figure["periods_ahead"]!);
            var expected = Enumerable.Range(0, 9 - ahead).Average(t =>
            {
                var rows = universe[t].Where(row => universe[t + ahead - 1].Any(later => later["asset"] == row["asset"])).ToList();
                return Correlation.Spearman(rows.Select(row => row.Number(signal)), rows.Select(row => earned[(t + ahead, row["asset"])]));
            });
            Assert.Equal(expected, (double)figure["rank_correlation"]!, 1e-12);
        }
    }
}
