using Portfolio.Core.Optimisation;

namespace Portfolio.Core.Settings;

/// <summary>One limit on a portfolio: its setting, and the measure that it bounds.</summary>
internal sealed record Limit(
    string Name,
    bool IsFloor,
    Func<StrategySettings, double?> ValueIn,
    Func<StrategySettings, double?, StrategySettings> With,
    Func<PortfolioMeasures, double> Measure)
{
    /// <summary>Limits hold to 1e-7 in the results. Inside, half of that leaves room for another program's rounding.</summary>
    public const double Tolerance = 5e-8;

    public static readonly Limit MinNames = new("min_names", true, s => s.MinNames, (s, v) => s with { MinNames = (int?)v }, m => m.Names) { IsCount = true };
    public static readonly Limit MaxNames = new("max_names", false, s => s.MaxNames, (s, v) => s with { MaxNames = (int?)v }, m => m.Names) { IsCount = true };
    public static readonly Limit MinWeight = new("min_weight", true, s => s.MinWeight, (s, v) => s with { MinWeight = v }, m => m.SmallestWeight);
    public static readonly Limit MaxActiveWeight = new("max_active_weight", false, s => s.MaxActiveWeight, (s, v) => s with { MaxActiveWeight = v }, m => m.ActiveWeight);
    public static readonly Limit MaxSectorActive = new("max_sector_active", false, s => s.MaxSectorActive, (s, v) => s with { MaxSectorActive = v }, m => m.SectorActive);
    public static readonly Limit MaxSizeActive = new("max_size_active", false, s => s.MaxSizeActive, (s, v) => s with { MaxSizeActive = v }, m => m.SizeActive);
    public static readonly Limit MaxBetaActive = new("max_beta_active", false, s => s.MaxBetaActive, (s, v) => s with { MaxBetaActive = v }, m => m.BetaActive);
    public static readonly Limit MinActiveShare = new("min_active_share", true, s => s.MinActiveShare, (s, v) => s with { MinActiveShare = v }, m => m.ActiveShare);
    public static readonly Limit MinTrackingError = new("min_tracking_error", true, s => s.MinTrackingError, (s, v) => s with { MinTrackingError = v }, m => m.TrackingError);
    public static readonly Limit MaxTrackingError = new("max_tracking_error", false, s => s.MaxTrackingError, (s, v) => s with { MaxTrackingError = v }, m => m.TrackingError);
    public static readonly Limit MaxTurnover = new("max_turnover", false, s => s.MaxTurnover, (s, v) => s with { MaxTurnover = v }, m => m.Turnover);

    public static readonly IReadOnlyList<Limit> All =
    [
        MinNames, MaxNames, MinWeight, MaxActiveWeight, MaxSectorActive, MaxSizeActive, MaxBetaActive, MinActiveShare,
        MinTrackingError, MaxTrackingError, MaxTurnover,
    ];

    public bool IsCount { get; private init; }

    /// <summary>How far the portfolio is past the limit; negative within it.</summary>
    public double Excess(StrategySettings settings, PortfolioMeasures measures) =>
        ValueIn(settings) is { } limit ? IsFloor ? limit - Measure(measures) : Measure(measures) - limit : double.NegativeInfinity;

    public bool IsBroken(StrategySettings settings, PortfolioMeasures measures) => !(Excess(settings, measures) <= Tolerance);
}
