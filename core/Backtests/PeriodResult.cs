using Portfolio.Core.Markets;

namespace Portfolio.Core.Backtests;

/// <summary>One rebalance and what it earned until the next date.</summary>
internal sealed record PeriodResult
{
    public required RebalanceStatus Status { get; init; }

    /// <summary>Whether no portfolio was found within the limits.</summary>
    public bool IsFallback => Status is RebalanceStatus.Relaxed or RebalanceStatus.Held;

    public required double Objective { get; init; }

    public required double? LowerBound { get; init; }

    public required double Turnover { get; init; }

    public required double GrossReturn { get; init; }

    public required double NetReturn { get; init; }

    public required double BenchmarkReturn { get; init; }

    public required int Names { get; init; }

    /// <summary>As forecast on the day, not as realised.</summary>
    public required double TrackingError { get; init; }

    public required double ActiveShare { get; init; }

    /// <summary>Spread, impact, fees and borrowing, as a share of the fund. The flat trading cost is not in it.</summary>
    public double Cost { get; init; }

    /// <summary>1 − Σw.</summary>
    public double Cash { get; init; }

    /// <summary>What cash earns over the period, where a column gives the rate.</summary>
    public double? CashReturn { get; init; }

    /// <summary>Σ max(−w, 0).</summary>
    public double Short { get; init; }

    /// <summary>In money, at the rebalance. Null unless the fund grows.</summary>
    public double? FundSize { get; init; }

    public required int Iterations { get; init; }

    /// <summary>Why the status is a fallback, which weights were forced, and which assets had no return. Usually empty.</summary>
    public required string Note { get; init; }

    /// <summary>The portfolio as chosen, before it drifts. Null when the result was read without weights.</summary>
    public Holdings? Portfolio { get; init; }
}
