using Portfolio.Core;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Api;

public sealed class StrategyTests
{
    private static readonly DataSet Data = DataSet.Generate(assets: 150, periods: 6);

    [Fact]
    public async Task TheLibraryGivesTheCommandsNumbers()
    {
        using var scratch = new Scratch();
        (await Commands.Run("generate", "--assets", "150", "--periods", "6", "--out", scratch["data"])).Succeeded();
        (await Commands.Run("run", "--data", scratch["data"], "--set", "lambda=2", "--set", "max_names=off", "--state", scratch["state"], "--out", scratch["out"])).Succeeded();
        var (strategy, summary) = (new Strategy().With("lambda", 2).With("max_names", "off"), Commands.Rows(scratch["out/summary.csv"]).Single());
        var backtest = strategy.Backtest(DataSet.Load(scratch["data"]));
        Assert.All(backtest.Metrics, metric => Assert.Equal(summary.Number(metric.Key), metric.Value));
        Assert.Equal(backtest.Periods[0].Weights, strategy.Rebalance(Data, Data.Dates[0]).Weights);
    }

    [Fact]
    public void MistakesAreInputExceptions() => Assert.All<Action>(
        [
            () => new Strategy().With("lamda", 1), () => new Strategy().With("lambda", double.NaN), () => new Strategy().With("min_names", 80).Backtest(Data),
            () => new Strategy().Rebalance(Data, default), () => new Strategy().Backtest(Data, new Dictionary<string, double> { ["A"] = 2 }), () => DataSet.Load("nowhere"), () => DataSet.Generate(assets: 0),
        ],
        mistake => Assert.Throws<InputException>(mistake));

    [Fact]
    public void AnInfeasibleDateIsAResult()
    {
        var strict = new Strategy().With("max_active_weight", 0.001).With("on_infeasible", "fail");
        Assert.Equal(RebalanceStatus.Infeasible, strict.Rebalance(Data, Data.Dates[0]).Status);
        Assert.StartsWith("2007-01-03: It is proven", strict.Backtest(Data).Failure, StringComparison.Ordinal);
    }
}
