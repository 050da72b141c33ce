using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class OrderTests
{
    [Theory]
    [InlineData(1e8, "", 0)]
    [InlineData(1e6, "", 0)]
    [InlineData(2e4, "", 0)]
    [InlineData(1e6, "min_invested=0.95 max_invested=0.95", 0.05)]
    [InlineData(1e6, "max_short=0.3", 0)]
    public async Task OrdersAreWholeLotsNearTheTargetAndWithinTheCash(double fund, string settings, double leastCash)
    {
        using var bench = await Priced();
        var quotes = bench.Table("universe", "priced").Where(row => NumberOf(row) == 0).ToDictionary(row => row["asset"]);
        var held = quotes.Values.Take(15).ToDictionary(row => row["asset"], row => Math.Floor(fund / 15 / row.Number("price")));
        double WeightOf(string asset) => held.GetValueOrDefault(asset) * quotes[asset].Number("price") / fund;
        var holdings = PriceBook.Csv([["asset", "weight"], .. held.Keys.Select(asset => new[] { asset, Text.Of(WeightOf(asset)) }),
            ["CASH", Text.Of(1 - held.Keys.Sum(WeightOf))]]);
        var outcome = await Rebalance(
            bench, $"fund_size={Text.Of(fund)} {settings}", "--holdings", bench.Scratch.Write("held.csv", holdings),
            "--orders", bench.Scratch["orders.csv"]);
        var json = JsonNode.Parse(outcome.Succeeded().Out)!;
        foreach (var order in Commands.Rows(bench.Scratch["orders.csv"]))
        {
            var (asset, shares, lot) = (order["asset"], order.Number("shares"), quotes[order["asset"]].Number("lot"));
            held[asset] = held.GetValueOrDefault(asset) + shares;
            Assert.True(shares % lot == 0 || held[asset] == 0, $"{asset} trades an odd lot.");
            Assert.Equal(WeightOf(asset), order.Number("rounded_weight"), 1e-12);
        }

        foreach (var position in json["positions"]!.AsArray())
        {
            var (asset, target) = ((string)position!["asset"]!, (double)position["weight"]!);
            Assert.Equal(target, WeightOf(asset), quotes[asset].Number("price") * quotes[asset].Number("lot") / fund);
            Assert.True(WeightOf(asset) == 0 || Math.Sign(WeightOf(asset)) == Math.Sign(target), $"{asset} is on the wrong side.");
        }

        var names = json["rounding"]!["limits"]!.AsArray().Single(limit => (string)limit!["limit"]! == "min_names")!;
        var (count, cash) = (held.Values.Count(shares => shares != 0), 1 - held.Keys.Sum(WeightOf));
        Assert.Equal((count, count < 18), ((double)names["rounded"]!, (bool)names["broken"]!));
        Assert.Equal(cash * fund, (double)json["rounding"]!["cash"]!, 1e-6);
        Assert.InRange(cash, leastCash - 1e-12, 1);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("min_invested=0.95 max_invested=0.95", 5e5)]
    public async Task OrdersCanLeaveCashForTheirCosts(string invested, double kept)
    {
        using var bench = await Priced();
        var settings = $"fund_size=1e7 trading_cost=0.01 half_spread=0.002 trade_fee=100 {invested}";
        var json = JsonNode.Parse((await Rebalance(bench, settings, "--reserve-costs")).Succeeded().Out)!;
        var values = json["orders"]!.AsArray().Select(order => (double)order!["value"]!).ToList();
        var costs = (0.012 * values.Sum()) + (100 * values.Count);
        Assert.Equal(costs, (double)json["rounding"]!["costs"]!, 1e-6);
        Assert.InRange(1e7 - values.Sum() - costs, kept, kept + 3e4);

        var plain = JsonNode.Parse((await Rebalance(bench, settings)).Succeeded().Out)!["rounding"]!;
        Assert.True((double)plain["cash"]! - (double)plain["costs"]! < kept);
    }

    [Theory]
    [InlineData("", 0.4)]
    [InlineData("max_short=0.4", 0.3)]
    public async Task RoundingKeepsHardLimitsAndTheTotalOfLargePositions(string shorts, double most)
    {
        using var bench = await Priced();
        var settings = $"fund_size=1e8 lambda=200 max_active_weight=off max_weight=0.1 hard.max_weight=true max_large_total={most} {shorts}";
        var json = JsonNode.Parse((await Rebalance(bench, settings)).Succeeded().Out)!;
        Assert.Contains(json["positions"]!.AsArray(), position => Math.Abs((double)position!["weight"]!) == 0.05);
        var weights = json["orders"]!.AsArray().Select(order => (double)order!["value"]! / 1e8).ToList();
        Assert.InRange(weights.Select(Math.Abs).Where(size => size > 0.05 + 5e-8).Sum(), most - 0.01, most + 1e-12);
        Assert.InRange(weights.Max(), 0.099, 0.1 + 1e-12);
        Assert.InRange(weights.Sum(), 0.99, 1 + 1e-12);
    }

    [Fact]
    public async Task RoundingThatBreaksALimitIsWarnedOfAndALeaverIsClosed()
    {
        using var bench = await Priced();
        var outcome = await Rebalance(bench, "fund_size=20000", "--holdings", bench.Scratch.Write("held.csv", "asset,value\nGONE,10000"));
        outcome.FailedWith(0, "the portfolio breaks min_names", "no price for 'GONE'", "values come to 10000, and fund_size is 20000");
        var first = JsonNode.Parse(outcome.Out)!["orders"]![0]!;
        Assert.Equal(("GONE", null, -20000), ((string)first["asset"]!, (double?)first["shares"], (double)first["value"]!));
    }

    [Fact]
    public async Task OnlyOrdersThatAreAskedForFailWithoutWhatTheyNeed()
    {
        using var bench = await Priced(price: "");
        string[] asked = ["--orders", bench.Scratch["orders.csv"]];
        (await Rebalance(bench, "", asked)).FailedWith(2, "fund_size");
        (await Rebalance(bench, "fund_size=1e6", asked)).FailedWith(2, "the price of", "is empty");
        (await Rebalance(bench, "fund_size=1e6 lot=0")).FailedWith(2, "lot is '0'");
        (await Rebalance(bench, "fund_size=1e6")).FailedWith(0, "There are no orders");
        Assert.False(File.Exists(asked[1]));
    }

    private static async Task<StudyBench> Priced(string? price = null)
    {
        var (bench, random) = (await Create(periods: 1), new Random(1));
        bench.Copy("priced", (table, row) =>
        {
            if (table == "universe")
            {
                (row["price"], row["lot"]) = (price ?? Text.Of(random.Next(500, 30000) / 100.0), random.Next(2) == 0 ? "1" : "100");
            }

            return true;
        });
        return bench;
    }

    private static Task<Outcome> Rebalance(StudyBench bench, string settings, params string[] flags)
    {
        var all = $"{Limits.Replace(": ", "=", StringComparison.Ordinal)} min_names=18 {settings}";
        var sets = all.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries).SelectMany(setting => new[] { "--set", setting });
        return Commands.Run(["rebalance", "--data", bench.Scratch["priced"], "--date", Date(0), "--json", .. sets, .. flags]);
    }
}
