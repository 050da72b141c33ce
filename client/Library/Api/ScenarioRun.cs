using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client;

/// <summary>One configuration under one seed: a row of summary.csv, with its periods and weights.</summary>
public sealed class ScenarioRun
{
    internal ScenarioRun(ScenarioResult result, Market market)
    {
        (Id, Configuration, Seed, Stress) = (result.Scenario.Id, result.Configuration + 1, result.Scenario.Seed, result.Stress?.Name);
        Backtest = new BacktestResult(market, result.Window, result.Periods, result.Summary, result.Failure);
    }

    /// <summary>As in the tables.</summary>
    public string Id { get; }

    /// <summary>From 1.</summary>
    public int Configuration { get; }

    /// <summary>Its seed.</summary>
    public long Seed { get; }

    /// <summary>Null for an unstressed one.</summary>
    public string? Stress { get; }

    /// <summary>All that it ran, up to any seal.</summary>
    public BacktestResult Backtest { get; }
}
