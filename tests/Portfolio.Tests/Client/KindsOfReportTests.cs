using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Studies that are no contest of settings on one benchmark get a report of their own kind.</summary>
[Collection(nameof(Alone))]
public sealed class KindsOfReportTests : ReportBrowser
{
    [Fact]
    public async Task EachDataSetIsDrawnAgainstItsOwnBenchmark()
    {
        using var bench = await Create();
        (await Commands.Run("generate", "--assets", "50", "--periods", "24", "--seed", "2", "--out", bench.Scratch["other"])).Succeeded();
        var results = await bench.Run("", "sweep: {data: [data, other], lambda: [1, 5]}");
        await Open(results.Folder);
        var ranked = results["summary"].OrderByDescending(row => row.Number("net_excess_return")).ToList();
        Assert.Equal(ranked.Select(row => Percent(row, "benchmark_annual_return")), (await Table("ranking"))
            .Select(row => row["Its own benchmark"]));
        Assert.Equal(
            ranked.Select(row => Percent(row, "net_excess_return")),
            (await OfChart<double[]>("scatter", "series[0].data.map(point => point[1])")).Select(value => Text.Percent(value)));
        Assert.Equal(0, Assert.Single(await OfChart<double[]>("scatter", "series[0].markLine.data.map(line => line.yAxis)")));
        Assert.DoesNotContain("\nBenchmark", results.Outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheCapacityExampleShowsWhereItsReturnReachesZero()
    {
        var results = await RunExample("capacity");
        var points = results["summary"].ConvertAll(row => (Size: row.Number("fund_size"), Excess: row.Number("net_excess_return")));
        var (above, below) = points.Zip(points.Skip(1)).First(pair => pair.Second.Excess <= 0);
        var breakEven = (double)results.Record["capacity"]!["break_even_fund_size"]!;
        Assert.Equal(0, above.Excess + ((below.Excess - above.Excess) * Math.Log(breakEven / above.Size) / Math.Log(below.Size / above.Size)), 1e-12);

        await AssertOnTheFirstScreen("capacity");
        Assert.Equal(
            points.SelectMany(point => new[] { point.Size, point.Excess }), await OfChart<double[]>("capacity", "series[0].data.flat()"));
        Assert.Equal([breakEven, 0], await OfChart<double[]>("capacity", "series[1].data[0]"));
        Assert.Contains(
            $"reaches 0 at about {(await KeyFigures())["Break-even size"]},", await TextOf("#headline"), StringComparison.Ordinal);
        Assert.DoesNotMatch("(?i)winner|the best of|edge of the grid", await VisibleText());
        Assert.DoesNotContain("Rank", (await Table("ranking"))[0].Keys);
    }

    [Fact]
    public async Task TheMarketNeutralExampleShowsItsExposuresAgainstCash()
    {
        (await Commands.Run("generate", "--assets", "200", "--periods", "30", "--out", Scratch["data"])).Succeeded();
        var results = await RunExample("market-neutral", "--weights", "--data", Scratch["data"]);
        var best = results["summary"].Single(row => row["configuration"] == $"{results.Record["best_configuration"]}")["scenario"];
        var betas = Commands.Rows(Scratch["data/universe.csv"]).ToDictionary(row => (row["date"], row["asset"]), row => row.Number("beta"));
        var portfolios = results["weights"].Where(row => row["scenario"] == best).GroupBy(row => row["date"]).ToList();
        await AssertDrawn("exposure", "Long", row => Math.Max(row.Number("weight"), 0));
        await AssertDrawn("exposure", "Short", row => Math.Min(row.Number("weight"), 0));
        await AssertDrawn("exposure", "Gross", row => Math.Abs(row.Number("weight")));
        await AssertDrawn("beta", "Beta", row => row.Number("weight") * betas[(row["date"], row["asset"])]);
        Assert.Superset(new HashSet<string> { "Gross exposure", "Beta" }, (await KeyFigures()).Keys.ToHashSet());
        Assert.Matches("(beat|trailed) cash", await TextOf("#headline"));
        Assert.DoesNotMatch(@"(?i)\bbenchmark\b(?![=:])|active share", await VisibleText());

        async Task AssertDrawn(string chart, string name, Func<Dictionary<string, string>, double> part) => Assert.Equal(
            portfolios.Select(portfolio => portfolio.Sum(part)),
            await OfChart<double[]>(chart, $"series.find(each => each.name === '{name}').data.map(point => point[1])"),
            (expected, drawn) => Math.Abs(expected - drawn) < 2e-3);
    }

    [Fact]
    public async Task OneBacktestGetsATearSheet()
    {
        using var bench = await Create(periods: 40);
        var results = await bench.Run("risk_free_rate: 0.03");
        await Open(results.Folder);
        var (summary, periods) = (results["summary"][0], results["periods"]);
        Assert.DoesNotMatch("(?i)winner|ranking", await VisibleText());
        Assert.Equal(Text.Percent(summary.Number("mean_turnover"), 1), (await KeyFigures())["Turnover"]);
        Assert.Equal(
            periods.Skip(1).Select(row => Text.Round(row.Number("turnover"), 4)),
            await OfChart<double[]>("turnover", "series[0].data.slice(1).map(point => point[1])"));
        Assert.Equal(Percent(summary, "net_max_drawdown"), (await Table("drawdowns"))[0]["Fall"]);

        double[] net = [.. periods.Select(row => row.Number("net_return"))];
        double[] index = [.. periods.Select(row => row.Number("benchmark_return"))];
        var excess = Array.ConvertAll(net, earned => earned - (Math.Pow(1.03, 1 / 13.0) - 1));
        var risk = (await Table("risk-figures")).ToDictionary(row => row[""], row => row["After costs"]);
        Assert.Equal(Text.Percent(net.StandardDeviation() * Math.Sqrt(13)), risk["Volatility a year"]);
        Assert.Equal(
            Text.Fixed(excess.Mean() * Math.Sqrt(13) / excess.Select(each => Math.Min(each, 0)).RootMeanSquare()), risk["Sortino ratio"]);
        Assert.Equal(Text.Fixed(summary.Number("net_annual_return") / summary.Number("net_max_drawdown")), risk["Calmar ratio"]);
        Assert.Equal(Text.Fixed(net.Covariance(index) / index.Variance()), risk["Realised beta to the benchmark"]);
        Assert.Equal(
            excess[^13..].Mean() / excess[^13..].StandardDeviation() * Math.Sqrt(13),
            await OfChart<double>("rolling-sharpe", "series[0].data.at(-1)[1]"),
            1e-3);
    }

    [Fact]
    public async Task TheStocksAndHoldingsAreThoseOfTheWeightsTable()
    {
        using var bench = await Create();
        var results = await bench.Run("");
        await Open(results.Folder);
        var weights = results["weights"].ToDictionary(row => (NumberOf(row), row["asset"]), row => row.Number("weight"));
        var earned = bench.Table("returns").ToDictionary(row => (NumberOf(row) - 1, row["asset"]), row => row.Number("return"));
        var universe = bench.Table("universe").FindAll(row => NumberOf(row) < 24);
        var benchmark = results["periods"].ConvertAll(row => row.Number("benchmark_return"));
        var added = universe.GroupBy(row => row["asset"], (asset, rows) => (Asset: asset, Value: rows.Sum(Added) / 24 * 13))
            .OrderByDescending(stock => stock.Value).Select(stock => (stock.Asset, Text.Percent(stock.Value))).ToList();
        Assert.Equal(added.Take(10), (await Table("gainers")).SkipLast(1).Select(row => (row["Stock"], row["Return a year"])));
        Assert.Equal(added.TakeLast(10).Reverse(), (await Table("losers")).SkipLast(1).Select(row => (row["Stock"], row["Return a year"])));
        Assert.Equal(
            universe.Where(row => row["sector"] == "Financials").GroupBy(NumberOf, (_, rows) => rows.Sum(Held)),
            await OfChart<double[]>("sector-weights", "series.find(each => each.name === 'Financials').data.map(point => point[1])"),
            (expected, drawn) => Math.Abs(expected - drawn) < 1e-3);

        double Held(Dictionary<string, string> row) => weights.GetValueOrDefault((NumberOf(row), row["asset"]));

        double Added(Dictionary<string, string> row) =>
            (Held(row) - row.Number("benchmark_weight"))
            * (earned.GetValueOrDefault((NumberOf(row), row["asset"])) - benchmark[NumberOf(row)]);
    }

    private Task<string> VisibleText() => Page.EvaluateExpressionAsync<string>("document.body.innerText");

    private async Task<Results> RunExample(string name, params string[] flags)
    {
        var example = Path.Combine(SharedData.Checkout, "examples", $"{name}.yaml");
        var run = await Commands.Run(["run", example, "--state", Scratch["state"], "--out", Scratch["out"], .. flags]);
        await Open(Scratch["out"]);
        return new Results(Scratch["out"], run.Succeeded());
    }
}
