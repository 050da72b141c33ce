namespace Portfolio.Core;

/// <summary>How good a rebalance's portfolio is known to be. The values are stored, so they never change.</summary>
public enum RebalanceStatus
{
    /// <summary>Within every limit, and proven within 0.01 basis points of the best.</summary>
    Optimal = 0,

    /// <summary>Within every limit, with a larger or unknown gap.</summary>
    Feasible = 1,

    /// <summary>No portfolio was found within the limits, and this one breaks them as little as it can.</summary>
    Relaxed = 2,

    /// <summary>No portfolio was found within the limits, and the previous one is kept.</summary>
    Held = 3,

    /// <summary>No portfolio was found within the limits, and none is given.</summary>
    Infeasible = 4,

    /// <summary>rebalance_every skips this date of a backtest, so the weights have only moved with prices.</summary>
    Drifted = 5,
}
