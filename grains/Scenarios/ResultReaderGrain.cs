using Orleans.Concurrency;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads stored periods for an export, without activating each scenario.</summary>
[Alias("result-reader")]
internal interface IResultReaderGrain : IGrainWithIntegerKey
{
    /// <summary>One page of a scenario's periods, and whether it is the last. They must be of the run that was counted.</summary>
    [Alias("read-page")]
    Task<(PeriodPage Page, bool IsLast)> ReadPage(string scenarioId, int number, bool withWeights, ScenarioOutcome? counted);

    /// <summary>How many of these scenarios have ended for good, so that no study would run them again.</summary>
    [Alias("count-ended")]
    Task<int> CountEnded(string[] scenarioIds);

    /// <summary>What it takes to leave one scenario's portfolio for another's at the start of a period, at the other's costs.</summary>
    [Alias("switch")]
    Task<(double Turnover, double Cost)> Switch(string dataHash, SwitchEnd left, SwitchEnd joined, int period);
}

/// <summary>A scenario's id, and its settings that differ from the baseline.</summary>
[GenerateSerializer]
[Immutable]
[Alias("switch-end")]
internal sealed record SwitchEnd([property: Id(0)] string ScenarioId, [property: Id(1)] Dictionary<string, string> Settings);

[GrainType("result-reader")]
[StatelessWorker]
[Reentrant]
internal sealed class ResultReaderGrain(IGrainContext context, Store store, MarketCache markets) : IGrainBase, IResultReaderGrain
{
    public IGrainContext GrainContext => context;

    public async Task<(PeriodPage Page, bool IsLast)> ReadPage(string scenarioId, int number, bool withWeights, ScenarioOutcome? counted)
    {
        var stored = ScenarioState.In(store, scenarioId);
        var state = await stored.Require();
        var page = number > state.FullPages || counted?.IsStill(state.Outcome) == false ? throw DamageException.Missing(stored.Key)
            : number < state.FullPages ? await PeriodPage.In(store, scenarioId, number).Require()
            : state.LastPage;
        return (withWeights ? page : page with { Weights = null }, number == state.FullPages);
    }

    public async Task<int> CountEnded(string[] scenarioIds)
    {
        var states = await Task.WhenAll(scenarioIds.Select(id => ScenarioState.In(store, id).Reread()));
        return states.Count(found => found.Value?.Outcome is { ErrorInRun: null });
    }

    public async Task<(double Turnover, double Cost)> Switch(string dataHash, SwitchEnd left, SwitchEnd joined, int period)
    {
        using var lease = await markets.Borrow(dataHash);
        var before = BacktestOf(left).Drift(await Chosen(left.ScenarioId, period - 1), period - 1);
        var after = await Chosen(joined.ScenarioId, period);
        return (before.DistanceTo(after), BacktestOf(joined).CostOfReaching(after, before, period));

        Backtest BacktestOf(SwitchEnd end) => new(lease.Market, Baseline.With(end.Settings), seed: 0, Holdings.Cash);
    }

    private async Task<Holdings> Chosen(string scenarioId, int period)
    {
        var (page, _) = await ReadPage(scenarioId, period / PeriodPage.Size, withWeights: true, counted: null);
        return page.Decode().ElementAtOrDefault(period % PeriodPage.Size)?.Portfolio
            ?? throw DamageException.Missing(ScenarioState.In(store, scenarioId).Key);
    }
}
