using CsCheck;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>A problem that is stated another way, or that admits more portfolios, never has a worse optimum.</summary>
public sealed class InvarianceTests
{
    private static readonly int Cases = Suite.Share(60);

    private readonly Rebalancer _rebalancer = new();

    [Fact]
    public void ALimitThatAdmitsMore() => AssertNoWorse((random, problem) =>
    {
        var limit = random.OneOf([.. problem.LimitsOn.Where(limit => !limit.IsFixed && !limit.IsSigned)]);
        var value = limit.ValueIn(problem.Settings)!.Value * (limit.IsFloor ? random.Uniform(0.5, 1) : random.Uniform(1, 1.5));
        return problem.Loosened(limit.With(problem.Settings, limit.Setting.IsWhole ? Math.Round(value) : value));
    });

    [Fact]
    public void ALimitThatCannotBind() => AssertNoWorse((random, problem) =>
    {
        var idle = random.OneOf("max_trades=1000", "max_large_total=5", "max_names.sector=1000", "max_turnover=2", "max_total.beta=50");
        return problem.With(problem.Settings.Set(idle));
    });

    [Fact]
    public void ALevelAddedToEveryAlpha() => AssertNoWorse((random, problem) =>
    {
        var level = problem.Plain.Rows[SumRows.Budget].IsPoint ? random.OneOf(1, -1, 1000) : 0;
        return new RebalanceProblem(problem.Columns.Section, problem.Settings, problem.Holdings, Shifted(problem, level));
    });

    [Fact]
    public void AssetsInAnotherOrder() => AssertNoWorse((random, problem) =>
    {
        var section = problem.Columns.Section;
        int[] order = [.. Enumerable.Range(0, section.Count).OrderBy(_ => random.Next())];
        var split = section.Risk.Split;
        var risk = new FactorRisk(split.Factors.Columns(order, split.Factors.Rows), Numbers(split.Diagonal));
        var renamed = new CrossSection(
            section.Date, section.Assets, Groups(section.Sectors), Groups(section.Sizes),
            Numbers(section.Beta), Numbers(section.Alpha), Numbers(section.Benchmark), risk);
        var further = section.Further.ToDictionary(pair => pair.Key, pair => new Column(Numbers(pair.Value.Numbers!)));
        var previous = Numbers(problem.Plain.Previous);
        int[] held = [.. Enumerable.Range(0, section.Count).Where(asset => previous[asset] != 0)];
        var holdings = new Holdings(Array.ConvertAll(held, asset => section.Assets[asset]), Array.ConvertAll(held, asset => previous[asset]));
        return new RebalanceProblem(renamed.With(further), problem.Settings, holdings);

        double[] Numbers(double[] values) => Kernels.Gather(values, order);

        Grouping Groups(Grouping groups) => groups with { GroupOf = Array.ConvertAll(order, asset => groups.GroupOf[asset]) };
    });

    [Fact]
    public void RotatedFactors() => AssertNoWorse((random, problem) =>
    {
        var (section, split) = (problem.Columns.Section, problem.Section.Risk.Split);
        var factors = split.Factors.Columns([.. Enumerable.Range(0, section.Count)], split.Factors.Rows);
        for (var factor = 1; factor < factors.Rows; factor++)
        {
            var (sin, cos) = Math.SinCos(random.Uniform(0, 2 * Math.PI));
            Kernels.Rotate(factors[random.Between(0, factor - 1)], factors[factor], cos, sin);
        }

        return new RebalanceProblem(section.WithRisk(new FactorRisk(factors, split.Diagonal)), problem.Settings, problem.Holdings);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void ALevelOfAlphaCostsNoProofAndLittleSearch(double level)
    {
        var problem = AfterOnePeriod("max_turnover=0.08 min_trade=0.0025 max_trades=15 min_tracking_error=off");
        var plain = _rebalancer.Run(problem, seed: 1);
        var shifted = _rebalancer.Run(new(problem.Columns.Section, problem.Settings, problem.Holdings, Shifted(problem, level)), seed: 1);
        Assert.Equal((RebalanceStatus.Optimal, RebalanceStatus.Optimal), (plain.Status, shifted.Status));
        Assert.InRange(shifted.Iterations, 1, (2 * plain.Iterations) + 10);
        var atTrueAlpha = Allocation.Of(problem.Plain, shifted.Portfolio!.Assets, shifted.Portfolio.Weights);
        Assert.Equal(plain.Portfolio!.Objective, atTrueAlpha.Objective, problem.Settings.OptimalityTolerance);
    }

    [Theory]
    [InlineData("max_trades=1000")]
    [InlineData("max_large_total=1")]
    [InlineData("max_large_total=0.1 large_weight=0.5")]
    public void ALimitThatCannotBindLeavesTheSearchAsItWas(string idle)
    {
        var problem = AfterOnePeriod("alpha=off min_tracking_error=off min_active_share=off");
        var (plain, limited) = (_rebalancer.Run(problem, seed: 1), _rebalancer.Run(problem.With(problem.Settings.Set(idle)), seed: 1));
        Assert.Equal(plain.Iterations, limited.Iterations);
        Assert.Equal(plain.Portfolio!.Weights, limited.Portfolio!.Weights);
    }

    private static double[] Shifted(RebalanceProblem problem, double level) =>
        [.. problem.Plain.Alpha.Select((alpha, asset) => asset < problem.Section.Count ? alpha + level : 0)];

    private static RebalanceProblem Draw(PCG random)
    {
        var seed = random.Between(0, 1_000_000);
        var settings = new RandomStrategies(seed).Small();
        var section = MarketGenerator.Generate(new MarketRecipe(random.Between(12, 22), Periods: 1, seed)).For(settings).Sections[0];
        int[] held = [.. section.Assets.Where(_ => random.Chance(0.4))];
        var sizes = Array.ConvertAll(held, _ => random.Uniform(0.05, 0.15));
        var holdings = random.Chance(0.3) ? Holdings.Cash : new Holdings(held, Array.ConvertAll(sizes, size => size / sizes.Sum()));
        return new RebalanceProblem(section, settings.Set("on_infeasible=fail min_active.alpha=off"), holdings);
    }

    private RebalanceProblem AfterOnePeriod(string pairs)
    {
        var (market, settings) = (MarketGenerator.Generate(new MarketRecipe(200, 2)), SettingText.Given(pairs));
        var backtest = new Backtest(market, settings, seed: 1, Holdings.Cash);
        return backtest.ProblemOf(backtest.After(0, backtest.Run(_rebalancer).First()));
    }

    private void AssertNoWorse(Func<PCG, RebalanceProblem, RebalanceProblem> restate)
    {
        var compared = 0;
        Seeded.Cases(Cases, random =>
        {
            var problem = Draw(random);
            if (_rebalancer.Run(problem, seed: 1) is not { Status: RebalanceStatus.Optimal, Portfolio: { } optimum })
            {
                return;
            }

            var other = _rebalancer.Run(restate(random, problem), seed: 1);
            Assert.True(other.Status is RebalanceStatus.Optimal or RebalanceStatus.Feasible, other.Note);
            Assert.InRange(other.Portfolio!.Objective, double.MinValue, optimum.Objective + problem.Settings.OptimalityTolerance);
            Assert.InRange(other.LowerBound!.Value, double.MinValue, optimum.Objective + 1e-8);
            compared++;
        });
        Assert.True(compared > Cases / 4, $"Only {compared} were compared.");
    }
}
