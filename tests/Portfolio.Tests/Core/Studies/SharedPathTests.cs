using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;

namespace Portfolio.Tests.Core.Studies;

/// <summary>Scenarios that differ only in what the optimiser never sees share one solve.</summary>
public sealed class SharedPathTests : IDisposable
{
    private const string Growing = "fund_size: 1e9, fund_growth: true";

    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(30, 12));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", "sweep: {lambda: [1, 2], trading_cost: [0, 0.01]}", "0 0 2 2")]
    [InlineData("", "sweep: {trading_cost: [0, 0.01], lambda: [1, 2]}", "0 1 0 1")]
    [InlineData("benchmark: cash", "sweep: {risk_free_rate: [0, 0.05], trading_cost: [0, 0.01]}", "0 0 0 0")]
    [InlineData("min_invested: 0.5", "sweep: {risk_free_rate: [0, 0.05], trading_cost: [0, 0.01]}", "0 0 2 2")]
    [InlineData("rebalance_every: 3", "sweep: {risk_free_rate: [0, 0.05], trading_cost: [0, 0.01]}", "0 0 2 2")]
    [InlineData($"{Growing}, flow: 0.02", "sweep: {trading_cost: [0, 0.01]}", "0 0")]
    [InlineData($"{Growing}, impact: 1", "sweep: {trading_cost: [0, 0.01]}", "0 1")]
    [InlineData($"{Growing}, trade_fee: 50", "sweep: {trading_cost: [0, 0.01]}", "0 1")]
    [InlineData("alpha_noise: 1", "sweep: {trading_cost: [0, 0.01]}\nseeds: 2", "0 1 0 1")]
    [InlineData("", "sweep: {costs: [{trading_cost: 0, half_spread: 0}, {trading_cost: 0.01, half_spread: 0.01}]}", "0 1")]
    [InlineData("", "sweep: {lambda: [1, 2]}\nstress: {dear: {trading_cost: 0.02}, late: {alpha_lag: 1}}", "0 1 0 1 4 5")]
    [InlineData("", "sweep: {lambda: [1, 2]}\nhold_out: 2007-08-15\nstress: {dear: {trading_cost: 0.02}}", "0 1 0 1")]
    public void AScenarioTakesThePortfoliosOfTheFirstThatTradesAlike(string settings, string rest, string sources)
    {
        var (sweep, market) = Plan(settings, rest);
        Assert.Equal(sources, string.Join(' ', Enumerable.Range(0, sweep.ScenarioCount).Select(sweep.SourceOf)));
        AssertSameBytesAsSolving(sweep, market);
    }

    [Fact]
    public void ASampleSolvesEachPathOnce()
    {
        var (sweep, market) = Plan("", "sweep: {trading_cost: [0, 0.01, 0.02, 0.03], lambda: [1, 2, 3]}\nsample: 7");
        var byLambda = Enumerable.Range(0, sweep.ScenarioCount).GroupBy(index => sweep.Configuration(index).Lambda);
        Assert.All(byLambda, group => Assert.All(group, index => Assert.Equal(group.Min(), sweep.SourceOf(index))));
        AssertSameBytesAsSolving(sweep, market);
    }

    private static void AssertSameBytesAsSolving(Sweep sweep, Market market)
    {
        var rebalancer = new Rebalancer();
        for (var index = 0; index < sweep.ScenarioCount; index++)
        {
            var solved = BacktestOf(index).Run(rebalancer).ToList();
            var followed = BacktestOf(index).Follow([.. BacktestOf(sweep.SourceOf(index)).Run(rebalancer)]).ToList();
            Assert.Equal(ResultCodec.WriteFigures(solved), ResultCodec.WriteFigures(followed));
            Assert.Equal(ResultCodec.WriteWeights(solved), ResultCodec.WriteWeights(followed));
        }

        Backtest BacktestOf(int index) => new(market, sweep.ScenarioAt(index).Settings, sweep.ScenarioAt(index).Seed, Holdings.Cash);
    }

    private (Sweep Sweep, Market Market) Plan(string settings, string rest)
    {
        var findings = new Findings();
        var draft = StudyFile.Read(_scratch.Write("study.yaml", $"settings: {{{settings}}}\n{rest}"), ReadingOptions.Default, findings);
        Markets.PapersLimits.ToList().ForEach(limit => draft.Fix(limit, "off"));
        return draft.Plan(Market, new Dictionary<string, double>(), findings);
    }
}
