using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Core.Optimisation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Terms;

public sealed class MandateTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(80, 6, Skill: 0.05));
    private static readonly StrategySettings Loose = Markets.Unlimited.Set("lambda=1 max_names=20 min_weight=0.005 periods_per_year=13");

    private readonly Rebalancer _rebalancer = new();

    [Fact]
    public void PiecesAreExactlyTheAllowedWeights() => Seeded.Cases(1500, random =>
    {
        var problem = SmallMandates.Draw(random, mostAssets: 9);
        var (model, pieces) = (new Definitions(problem), problem.Plain.Pieces);
        var most = model.Value("max_short", 100);
        foreach (var (asset, allowed) in model.Allowed.Index())
        {
            Assert.Equal(allowed.Contains((0, 0)), !pieces.MustHold(asset));
            var trials = allowed.SelectMany(each => new[] { each.Lower, each.Upper, each.Lower - 1e-6, each.Upper + 1e-6 }).Append(random.Uniform(-1, 1));
            foreach (var weight in trials.Where(weight => weight != 0 && weight >= -most && weight <= Math.Min(model.Sums[0].Upper + most, 100)))
            {
                var isOnAPiece = pieces.Nearest(asset, weight) is >= 0 and var piece && pieces[asset, piece].Contains(weight);
                Assert.Equal(allowed.Exists(each => each.Lower <= weight && weight <= each.Upper), isOnAPiece);
            }
        }
    });

    // A conflict is proven on problems with limits off, so the proof holds only if those admit more.
    [Fact]
    public void TurningALimitOffLosesNoPortfolio() => Seeded.Cases(1000, random =>
    {
        var problem = SmallMandates.Draw(random, mostAssets: 8);
        if (_rebalancer.Certify(problem).Best is { } portfolio)
        {
            var settings = problem.LimitsOn.Where(_ => random.Chance(0.4)).Aggregate(problem.Settings, (result, limit) => limit.With(result, null));
            Assert.True(problem.Loosened(settings).Plain.Admits(portfolio));
        }
    });

    [Fact]
    public void AnAssetHeldAtItsCapUnderItsBandMayStayThereWithTheCapOff()
    {
        var largest = Market.Sections[0].Benchmark.Max();
        var settings = Loose.Set(FormattableString.Invariant($"max_names=80 max_weight={0.6 * largest} max_active_weight={0.3 * largest}"));
        var problem = On(0, settings, Holdings.Cash);
        var portfolio = _rebalancer.Certify(problem).Best!;
        Assert.False(problem.With(settings.Set("max_weight=off")).Plain.Admits(portfolio));
        Assert.True(problem.Loosened(settings.Set("max_weight=off")).Plain.Admits(portfolio));
    }

    // Under a ceiling for a long-only fund with no impact, these would be proven to have no portfolio.
    [Theory]
    [InlineData("min_invested=0 max_invested=0 max_short=8 min_total.beta=3 benchmark=cash")]
    [InlineData("fund_size=1e13 impact=10")]
    [InlineData("min_invested=-1 max_invested=-1 max_short=1 borrow_cost=10 periods_per_year=1")]
    public void ADearPortfolioIsNotTakenForNone(string mandate)
    {
        var problem = On(0, Loose.Set(mandate), Holdings.Cash);
        var found = new CertifiedSearch(new ActiveSetSolver()).Run(problem.Plain, new SearchBudget(300, 300));
        Assert.Empty(new Definitions(problem).Broken(found.Best!));
        Assert.InRange(found.Best!.Objective, mandate.Contains("beta", StringComparison.Ordinal) ? 0 : On(0, Loose, Holdings.Cash).Plain.ObjectiveCeiling, problem.Plain.ObjectiveCeiling);
    }

    // Trades this small make the master's model of impact very stiff.
    [Fact]
    public void AFundThatCanHardlyTradeIsStillProven()
    {
        var settings = Loose.Set("impact=30 fund_size=1e12 cost_aversion=3");
        var before = _rebalancer.Run(On(0, Loose, Holdings.Cash), seed: 1).Portfolio!;
        var result = _rebalancer.Run(On(1, settings, new Holdings(before.Assets, before.Weights)), seed: 1);
        Assert.Equal(RebalanceStatus.Optimal, result.Status);
    }

    [Fact]
    public void ABacktestPaysItsCostsAndEarnsOnItsCash()
    {
        var settings = Loose.Set("min_invested=0.3 max_invested=0.6 max_short=0.4 risk_free_rate=0.05 half_spread=spread impact=0.3 fund_size=1e8 borrow_cost=0.02")
            .Set("cost_aversion=0.5 benchmark=cash blend.value=1");
        var (market, before, rate) = (Market.For(settings), Holdings.Cash, Math.Pow(1.05, 1 / 13.0) - 1);
        foreach (var (t, period) in new Backtest(market, settings, 1, Holdings.Cash).Run(_rebalancer).Index())
        {
            var (section, model) = (market.Sections[t], new Definitions(new RebalanceProblem(market.Sections[t], settings, before)));
            var held = period.Portfolio!.Assets.Zip(period.Portfolio.Weights).ToDictionary();
            var weights = Array.ConvertAll(section.Assets, asset => held.GetValueOrDefault(asset));
            var gross = weights.Zip(market.Returns[t], (weight, earned) => weight * earned).Sum() + ((1 - weights.Sum()) * rate);
            Assert.Equal(
                [gross, gross - (0.005 * model.Turnover(weights)) - model.Cost(weights), rate, model.Cost(weights), 1 - weights.Sum(), model.Objective(weights)],
                [period.GrossReturn, period.NetReturn, period.BenchmarkReturn, period.Cost, period.Cash, period.Objective],
                (expected, actual) => Math.Abs(expected - actual) < 1e-12);
            Assert.True(period is { Short: > 0, Cost: > 0 } && model.Broken(weights).Count == 0);
            var grown = weights.Zip(market.Returns[t], (weight, earned) => weight * (1 + earned) / (1 + gross));
            before = new Holdings(section.Assets, [.. grown]);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void AShortThatTakesEverythingEndsTheBacktest(int period)
    {
        var settings = Loose.Set("min_invested=-1 max_invested=-1 max_short=1");
        var market = Market with { Returns = [.. Market.Returns.Select((earned, t) => t == period ? Array.ConvertAll(earned, _ => 1.5) : earned)] };
        var done = new List<PeriodResult>();
        var ended = Assert.Throws<BacktestEndedException>(() => done.AddRange(new Backtest(market, settings, 1, Holdings.Cash).Run(_rebalancer)));
        Assert.Equal($"{Text.Of(Market.Sections[period + 1].Date)}: the portfolio has lost all its value.", ended.Message);
        Assert.Equal(-1.5, done[period].GrossReturn, 1e-12);
    }

    [Fact]
    public void TradingWinsOverPositionAndTheNoteSaysSo()
    {
        var settings = Loose.Set("max_weight=0.1 fund_size=1e9 max_participation=0.2");
        var (market, holdings) = (Market.For(settings), new Holdings([.. Enumerable.Range(0, 8)], [0.37, .. Enumerable.Repeat(0.09, 7)]));
        var backtest = new Backtest(market, settings, 1, holdings);
        var result = backtest.Solve(backtest.ProblemOf(new(0, holdings)), _rebalancer);
        Assert.Equal(RebalanceStatus.Optimal, result.Status);
        Assert.Equal(0.37 - (0.2 * market.Sections[0].Column("volume")!.Numbers![0] / 1e9), result.Portfolio!.WeightOf(0), 1e-15);
        Assert.Contains("no allowed weight for 'S0000001', so", result.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void ALockIsTheLastLimitToGive()
    {
        var section = Market.Sections[0];
        var locks = new Column([.. Enumerable.Range(0, section.Width).Select(asset => asset < 4 ? 1.0 : 0)]);
        var problem = new RebalanceProblem(
            section.With(new Dictionary<string, Column> { ["locked"] = locks }), Loose.Set("no_sell=locked max_names=3"), new Holdings([0, 1, 2, 3], [0.005, 0.3, 0.3, 0.395]));
        var result = _rebalancer.Run(problem, seed: 1);
        Assert.Equal("It is proven that no portfolio meets max_names 3 and no_sell locked together. This portfolio breaks max_names by 1 (4 against 3).", result.Note);
        Assert.Equal(
            ["raise max_names from 3 to 4", "ease no_sell by a weight of 0.005"], _rebalancer.WaysOut(problem, result.Conflict!).Select(move => move.AsAdvice()));
    }

    [Fact]
    public void AHeldNeutralFundIsStillNeutral()
    {
        var settings = Loose.Set("min_invested=0 max_invested=0 max_short=1 max_trades=0 on_infeasible=hold");
        var result = _rebalancer.Run(On(0, settings, new Holdings([0, 1, 2], [0.3, 0.3, -0.5])), seed: 1);
        Assert.Equal(RebalanceStatus.Held, result.Status);
        Assert.Equal([0.25, 0.25, -0.5], result.Portfolio!.Weights);
    }

    [Fact]
    public void ALimitOnLargeNumbersHoldsAndBinds()
    {
        var problem = On(0, Loose.Set("min_active.volume=1.5e8"), Holdings.Cash);
        var result = _rebalancer.Run(problem, seed: 1);
        Assert.Equal(RebalanceStatus.Optimal, result.Status);
        Assert.Empty(new Definitions(problem).Broken(result.Portfolio!));
        Assert.True(BindingLimit.Of(problem, result.Portfolio!, _rebalancer).Single(each => each.Limit.Name == "min_active.volume").Cost > 0);
    }

    [Fact]
    public void AnyBoundlessLeverageIsNotCalledOptimal()
    {
        var result = _rebalancer.Run(On(0, Loose.Set("max_short=off lambda=1e6"), Holdings.Cash), seed: 1);
        Assert.Equal((RebalanceStatus.Feasible, null), (result.Status, result.LowerBound));
        Assert.Contains("Set max_short", result.Note, StringComparison.Ordinal);
    }

    private static RebalanceProblem On(int date, StrategySettings settings, Holdings holdings) => new(Market.For(settings).Sections[date], settings, holdings);
}
