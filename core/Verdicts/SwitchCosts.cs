using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Verdicts;

/// <summary>What it costs to leave one configuration's portfolio for another's, at the other's costs.</summary>
internal sealed class SwitchCosts(IStudySource source)
{
    /// <summary>A switch costs much the same for every seed, so it is averaged over the first few.</summary>
    private const int Seeds = 10;

    /// <param name="judged">The number, among the judged periods, of the one at whose start it happens.</param>
    /// <param name="from">The configuration that is left.</param>
    /// <param name="to">The one that is joined.</param>
    public async Task<double> Of(int judged, int from, int to)
    {
        var settings = source.Outline.Sweep.Configuration(to);
        var (leftMarket, market) = (await source.Market(source.Outline.Sweep.Configuration(from).Data), await source.Market(settings.Data));
        var switches = (await Completed(from)).Zip(await Completed(to), (left, joined) =>
        {
            var (last, next) = (left.JudgedNumbers[judged] - 1, joined.JudgedNumbers[judged]);
            var drifted = BacktestOf(left, leftMarket).Drift(left.Periods[last].Portfolio!, left.Window.First + last);
            var before = Holdings.Of(
                market, drifted.Assets.Zip(drifted.Weights, (asset, weight) => KeyValuePair.Create(leftMarket.AssetIds[asset], weight)));
            var after = joined.Periods[next].Portfolio!;
            return (Turnover: before.DistanceTo(after),
                Cost: BacktestOf(joined, market).CostOfReaching(after, before, joined.Window.First + next));
        }).ToList();
        return (settings.TradingCost * switches.Average(each => each.Turnover)) + switches.Average(each => each.Cost);
    }

    private static Backtest BacktestOf(ScenarioResult result, Market market) =>
        new(market, result.Scenario.Settings, seed: 0, Holdings.Cash);

    private ValueTask<List<ScenarioResult>> Completed(int configuration) =>
        source.Read(source.Outline.ScenariosOf(configuration), withWeights: true).Where(result => result.Judged is not null).Take(Seeds).ToListAsync();
}
