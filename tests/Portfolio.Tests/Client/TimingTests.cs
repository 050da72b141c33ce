using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Each setting about time, against the same thing done to the files.</summary>
public sealed class TimingTests
{
    [Theory]
    [InlineData(0, 15)]
    [InlineData(5, 24)]
    [InlineData(7, 9)]
    public async Task AWindowIsTheFilesCutThere(int first, int last)
    {
        using var bench = await Create();
        bench.Cut("cut", first, last);
        var noise = "alpha_noise: 0.3, drop_assets: 0.1, alpha_shuffle: true";
        var windowed = await bench.Run($"{noise}, first_date: {Date(first)}, last_date: {Date(last)}");
        AssertSameBacktests(await bench.Run(noise, "data: cut"), windowed, "first_date", "last_date");
    }

    [Fact]
    public async Task AWindowWithNoPeriodIsRefused()
    {
        using var bench = await Create(periods: 3);
        (await bench.Try($"first_date: {Date(3)}")).Outcome.FailedWith(2, "no whole period", "first_date");
        (await bench.Try("last_date: 1/2/2007")).Outcome.FailedWith(2, "year-month-day");
    }

    [Fact]
    public async Task ALagIsTheAlphasMovedInTheFile()
    {
        using var bench = await Create();
        var alphas = bench.Table("universe").ToDictionary(row => (NumberOf(row), row["asset"]), row => row["alpha"]);
        bench.Copy("late", (table, row) =>
            table != "universe" || (row["alpha"] = alphas.GetValueOrDefault((NumberOf(row) - 2, row["asset"]), "0")) is not null);
        var lagged = await bench.Run("alpha_half_life: 2, alpha_lag: 2");
        AssertSameBacktests(await bench.Run("alpha_half_life: 2", "data: late"), lagged, "alpha_lag");
    }

    [Fact]
    public async Task BetweenRebalancesWeightsDriftAndALeaverIsSoldForCash()
    {
        using var bench = await Create(periods: 9);
        var leaver = (await bench.Run(""))["weights"][0]["asset"];
        bench.Copy("left", (table, row) => row["asset"] != leaver || NumberOf(row) < (table == "returns" ? 2 : 1));
        var results = await bench.Run(
            "rebalance_every: 3, rebalance_offset: 2, benchmark: cash, max_sector_active: off, max_size_active: off, "
            + "max_beta_active: off, risk_free_rate: 0.05", "data: left");
        var (periods, weights) = (results["periods"], results["weights"].ToLookup(NumberOf));
        var earned = bench.Table("returns", "left").ToDictionary(row => (NumberOf(row), row["asset"]), row => row.Number("return"));
        var universe = bench.Table("universe", "left").Select(row => (NumberOf(row), row["asset"])).ToHashSet();
        Assert.Equal([1, 3, 4, 6, 7], periods.Where(row => row["status"] == "drifted").Select(NumberOf));
        foreach (var (t, period) in periods.Index().Where(each => each.Item["status"] == "drifted"))
        {
            var drifted = weights[t - 1].ToDictionary(
                row => row["asset"],
                    row => row.Number("weight") * (1 + earned[(t, row["asset"])]) / (1 + periods[t - 1].Number("gross_return")));
            Assert.All(weights[t], row => Assert.Equal(drifted[row["asset"]], row.Number("weight"), 1e-12));
            Assert.Equal(
                drifted.Where(held => !universe.Contains((t, held.Key))).Sum(held => held.Value), period.Number("turnover"), 1e-12);
            Assert.Equal(1 - weights[t].Sum(row => row.Number("weight")), period.Number("cash"), 1e-9);
            var gross = weights[t].Sum(row => row.Number("weight") * earned[(t + 1, row["asset"])]);
            Assert.Equal(gross + (period.Number("cash") * (Math.Pow(1.05, 1 / 13.0) - 1)), period.Number("gross_return"), 1e-12);
        }
    }

    [Fact]
    public async Task CashEarnsEachDatesOwnRate()
    {
        using var bench = await Create(periods: 6);
        bench.Copy("rates", (table, row) => table != "universe" || (row["bill"] = Text.Of(0.01 * NumberOf(row))) is not null);
        var half =
            "min_invested: 0.5, max_invested: 0.5, max_sector_active: off, max_size_active: off, max_beta_active: off, turnover_penalty: 0";
        var (with, without) = (await bench.Run($"{half}, risk_free_rate: bill", "data: rates"), await bench.Run(half, "data: rates"));
        double[] rates = [.. Enumerable.Range(0, 6).Select(t => Math.Pow(1 + (0.01 * t), 1 / 13.0) - 1)];
        Assert.All(with["periods"].Zip(without["periods"], rates), each =>
            Assert.Equal(each.Second.Number("gross_return") + (0.5 * each.Third), each.First.Number("gross_return"), 1e-7));
        double[] excess = [.. with["periods"].Zip(rates, (row, rate) => row.Number("net_return") - rate)];
        var spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(excess);
        Assert.Equal(excess.Average() / spread * Math.Sqrt(13), with["summary"][0].Number("net_sharpe"), 1e-10);
        bench.Copy("percents", (table, row) => table != "universe" || row.TryAdd("bill", "0.25"));
        Assert.Contains(
            "If they are percents", (await bench.Run("risk_free_rate: bill", "data: percents")).Outcome.Messages, StringComparison.Ordinal);
        (await bench.Try("risk_free_rate: spread", "data: rates")).Outcome.FailedWith(2, "It must have one for each date");
    }

    private static void AssertSameBacktests(Results expected, Results actual, params string[] settings) => Assert.All(
        ["periods", "weights", "summary"],
        table => Assert.Equal(expected.Without(table, ["scenario", .. settings]), actual.Without(table, ["scenario", .. settings])));
}
