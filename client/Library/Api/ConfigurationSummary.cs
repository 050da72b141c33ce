using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client;

/// <summary>One configuration over its seeds and its judged periods: a row of configurations.csv.</summary>
public sealed class ConfigurationSummary
{
    private readonly Sweep _sweep;
    private readonly ConfigurationResult _result;

    internal ConfigurationSummary(Sweep sweep, ConfigurationResult result) => (_sweep, _result) = (sweep, result);

    /// <summary>From 1.</summary>
    public int Number => _result.Number + 1;

    /// <summary>From 1. Null for a placebo, or one with no result.</summary>
    public int? Rank => _result.Rank;

    /// <summary>Its swept settings, for people.</summary>
    public string Label => _sweep.Label(_result.Number);

    /// <summary>All its settings, the fixed ones too, by name.</summary>
    public IReadOnlyDictionary<string, string> Settings
    {
        get
        {
            var settings = _sweep.Configuration(_result.Number);
            return SettingCatalog.In(settings).ToDictionary(setting => setting.Name, setting => setting.Spell(settings));
        }
    }

    /// <summary>Those settings, to rebalance or backtest with.</summary>
    public Strategy Strategy => new(_sweep.Configuration(_result.Number) with { Data = "" });

    /// <summary>How many seeds completed.</summary>
    public int Seeds => _result.Seeds.Completed;

    /// <summary>How many did not.</summary>
    public int FailedSeeds => _result.Seeds.Failed;

    /// <summary>Each metric's mean over those that completed, by its name in summary.csv. One that is undefined is null.</summary>
    public IReadOnlyDictionary<string, double?> Means =>
        field ??= BacktestSummary.MetricNames.ToDictionary(name => name, _result.Seeds.Mean);

    /// <summary>Allowing for all that were tried.</summary>
    public double? AdjustedPValue => _result.PValue;

    /// <summary>Whether the history cannot tell it from the best.</summary>
    public bool? IsInConfidenceSet => _result.IsInConfidenceSet;

    /// <summary>The most that it is behind the best, stressed or not.</summary>
    public double? WorstRegret => _result.WorstRegret;

    /// <summary>Realised over forecast risk: 1.2 is a fifth more than the risk model promised. Null where it forecast none.</summary>
    public double? RiskRatio => _result.RiskRatio?.Value;

    /// <summary>A year, after the hold-out. Null without one, while it is sealed, or if a seed failed then.</summary>
    public double? HeldOutExcessReturn => _result.HeldOut is { Failed: 0 } later ? later.ExcessReturn : null;
}

/// <summary>One configuration under one stress: a row of stresses.csv.</summary>
public sealed class StressSummary
{
    internal StressSummary(StressResult stress, StressedConfiguration row)
    {
        (Stress, Configuration) = (stress.Stress.Name, new(stress.Study.Sweep, row.Result));
        (Change, Regret, WinShare) = (row.Change, row.Regret, row.WinShare);
    }

    /// <summary>Its name.</summary>
    public string Stress { get; }

    /// <summary>Its settings and figures under the stress, with no rank or p-value.</summary>
    public ConfigurationSummary Configuration { get; }

    /// <summary>The ranking's metric less its unstressed value, over the same periods and seeds.</summary>
    public double? Change { get; }

    /// <summary>How far it is behind the best under this stress.</summary>
    public double? Regret { get; }

    /// <summary>The share of seeds in which it is the best.</summary>
    public double? WinShare { get; }
}
