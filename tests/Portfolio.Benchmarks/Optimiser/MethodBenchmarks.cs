using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>One rebalance at the default settings by each method, on the same solver, each from the holdings of its own backtest.</summary>
[MemoryDiagnoser]
public class MethodBenchmarks
{
    private const int Dates = 13;

    private readonly Rebalancer _rebalancer = new();
    private Func<RebalanceProblem>[] _certified = [];
    private Func<RebalanceProblem>[] _published = [];

    internal static void Run() => BenchmarkRunner.Run<MethodBenchmarks>(
        ManualConfig.CreateMinimumViable().AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithMaxIterationCount(20)));

    [GlobalSetup]
    public void SetUp()
    {
        var market = SharedData.IsPresent ? SharedData.Sp500 : MarketGenerator.Generate(new MarketRecipe());
        (_certified, _published) = (Problems(market, Method.Certified), Problems(market, Method.Published));
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Dates)]
    public double Certified() => _certified.Sum(problem => _rebalancer.Run(problem(), seed: 1).Portfolio!.Objective);

    [Benchmark(OperationsPerInvoke = Dates)]
    public double Published() => _published.Sum(problem => _rebalancer.Run(problem(), seed: 1).Portfolio!.Objective);

    // Every tenth period.
    private Func<RebalanceProblem>[] Problems(Market market, Method method)
    {
        var backtest = new Backtest(market, new StrategySettings { Method = method }, seed: 1, Holdings.Cash);
        var periods = backtest.Run(_rebalancer).ToList();
        return [.. from period in Enumerable.Range(0, Dates).Select(i => 5 + (10 * i))
                   let fund = backtest.After(period - 1, periods[period - 1])
                   select (Func<RebalanceProblem>)(() => backtest.ProblemOf(fund))];
    }
}
