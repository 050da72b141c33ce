using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Backtests;

/// <summary>A backtest cannot go on, and would not on another try.</summary>
internal sealed class BacktestEndedException(string message) : Exception(message);

/// <summary>One configuration and seed on one market. A period depends only on the portfolio chosen in the one before.</summary>
internal sealed class Backtest(Market market, StrategySettings settings, long seed, Holdings initial)
{
    private readonly AlphaSignal _alpha = new(market, settings, seed);
    private bool[]? _isDropped;

    public int PeriodCount => market.PeriodCount;

    /// <summary>Every period, from the first.</summary>
    public IEnumerable<PeriodResult> Run(Rebalancer rebalancer)
    {
        Holdings? chosen = null;
        for (var period = 0; period < PeriodCount; period++)
        {
            var result = Step(period, chosen, rebalancer);
            chosen = result.Portfolio;
            yield return result;
        }
    }

    /// <param name="period">Which date to rebalance on.</param>
    /// <param name="lastChosen">The portfolio chosen in the period before; null in the first.</param>
    /// <param name="rebalancer">The calling thread's.</param>
    public PeriodResult Step(int period, Holdings? lastChosen, Rebalancer rebalancer)
    {
        var section = market.Sections[period];
        var rebalance = rebalancer.Run(ProblemOn(period, lastChosen is null ? initial : Drift(market, lastChosen, period - 1)), seed);
        var portfolio = rebalance.Portfolio ?? throw new BacktestEndedException($"{Text.Of(section.Date)}: {rebalance.Note}");
        var (earned, measures) = (market.Returns[period], portfolio.Measures);
        double gross = 0, benchmark = 0;
        for (var i = 0; i < portfolio.Assets.Length; i++)
        {
            gross += portfolio.Weights[i] * OrZero(earned[portfolio.Assets[i]]);
        }

        for (var position = 0; position < section.Count; position++)
        {
            benchmark += section.Benchmark[position] * OrZero(earned[position]);
        }

        return new PeriodResult
        {
            Status = rebalance.Status,
            Objective = measures.Objective,
            LowerBound = rebalance.LowerBound,
            Turnover = measures.Turnover,
            GrossReturn = gross,
            NetReturn = gross - (settings.TradingCost * measures.Turnover),
            BenchmarkReturn = benchmark,
            Names = measures.Names,
            TrackingError = measures.TrackingError,
            ActiveShare = measures.ActiveShare,
            Iterations = rebalance.Iterations,
            Note = (rebalance.Note + MissingReturns(period, portfolio)).Trim(),
            Portfolio = new Holdings(Array.ConvertAll(portfolio.Assets, position => section.Assets[position]), portfolio.Weights),
        };
    }

    public RebalanceProblem ProblemOn(int period, Holdings holdings)
    {
        var section = market.Sections[period];
        return new RebalanceProblem(section, settings, holdings, _alpha.On(period), Excluded(section));
    }

    /// <summary>What a portfolio chosen in a period has become by its end: w(1 + r)/(1 + gross).</summary>
    public static Holdings Drift(Market market, Holdings chosen, int period)
    {
        var (section, earned) = (market.Sections[period], market.Returns[period]);
        var (grown, gross) = (new double[chosen.Assets.Length], 0.0);
        for (var i = 0; i < grown.Length; i++)
        {
            var assetReturn = OrZero(earned[section.PositionOf(chosen.Assets[i])]);
            grown[i] = chosen.Weights[i] * (1 + assetReturn);
            gross += chosen.Weights[i] * assetReturn;
        }

        return 1 + gross > 1e-9
            ? new Holdings(chosen.Assets, Array.ConvertAll(grown, weight => weight / (1 + gross)))
            : throw new BacktestEndedException($"{Text.Of(market.Sections[period + 1].Date)}: the portfolio has lost all its value.");
    }

    private static double OrZero(double assetReturn) => double.IsNaN(assetReturn) ? 0 : assetReturn;

    // One draw for each asset, for the whole backtest. Drawing on each date would force trades.
    private bool[]? Excluded(CrossSection section)
    {
        if (settings.DropAssets == 0)
        {
            return null;
        }

        var isDropped = _isDropped ??= Array.ConvertAll(
            market.AssetIds, id => new SeededRandom(seed, RandomPurpose.DroppedAssets, asset: SeededRandom.KeyOf(id)).NextUniform() < settings.DropAssets);
        var excluded = Array.ConvertAll(section.Assets, asset => isDropped[asset]);
        return excluded.Contains(false) ? excluded : throw new BacktestEndedException($"{Text.Of(section.Date)}: drop_assets has dropped every asset in the universe.");
    }

    private string MissingReturns(int period, Allocation portfolio)
    {
        var (section, earned) = (market.Sections[period], market.Returns[period]);
        var missing = Array.FindAll(portfolio.Assets, position => double.IsNaN(earned[position]));
        return missing.Length == 0 ? ""
            : $" There is no return for the held {Text.Sample([.. missing.Select(position => Text.Quote(market.AssetIds[section.Assets[position]]))], 10)} on {Text.Of(market.Sections[period + 1].Date)}, so 0 is used.";
    }
}
