using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Verdicts;

/// <summary>One configuration's accounting, with periods numbered among the judged ones.</summary>
internal sealed class JudgedBacktest
{
    private readonly Market _market;
    private readonly Backtest _backtest;
    private readonly int[] _numbers;

    private JudgedBacktest(StudyOutline study, Market market, StrategySettings settings)
    {
        (_market, Settings) = (market, settings);
        _backtest = new Backtest(market, settings, seed: 0, Holdings.Cash);
        _numbers = study.Judged.NumbersIn(settings.Data, _backtest.Window);
    }

    public StrategySettings Settings { get; }

    public static async Task<JudgedBacktest> Of(IStudySource source, TrackRecord record)
    {
        var settings = source.Outline.Sweep.Configuration(record.Configuration);
        return new(source.Outline, await source.Market(settings.Data), settings);
    }

    public double BenchmarkReturn(int period) => _backtest.BenchmarkReturn(InMarket(period));

    /// <summary>By id, what a seed holds just before a period's trades. One that has failed holds its benchmark.</summary>
    public IEnumerable<KeyValuePair<string, double>> HeldBefore(int period, ScenarioResult? seed)
    {
        var last = _numbers[period] - 1;
        var held = seed is not null && seed.GotThrough(last)
            ? _backtest.After(InMarket(period) - 1, seed.Periods[last]).Holdings
            : _backtest.BenchmarkOn(InMarket(period));
        return held.Assets.Zip(held.Weights, (asset, weight) => KeyValuePair.Create(_market.AssetIds[asset], weight));
    }

    /// <summary>The turnover, and the other costs, of trading into what a seed chose for a period.</summary>
    public (double Turnover, double Cost) Join(int period, ScenarioResult seed, IEnumerable<KeyValuePair<string, double>> held)
    {
        var (before, joined) = (Holdings.Of(_market, held), seed.Periods[_numbers[period]]);
        var fund = new FundState(InMarket(period), before, joined.FundSize);
        return (before.DistanceTo(joined.Portfolio!), _backtest.CostOfReaching(joined.Portfolio!, fund));
    }

    private int InMarket(int period) => _backtest.Window.First + _numbers[period];
}
