using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;

namespace Portfolio.Core;

/// <summary>A portfolio chosen on one date, with its optimality gap where that is known.</summary>
public sealed class RebalanceResult
{
    internal RebalanceResult(Market market, CrossSection section, Rebalance rebalance)
    {
        (Status, Objective, LowerBound, Note) = (rebalance.Status, rebalance.Portfolio?.Objective, rebalance.LowerBound, rebalance.Note);
        Weights = rebalance.Portfolio?.Assets.Select(position => market.AssetIds[section.Assets[position]]).Zip(rebalance.Portfolio.Weights).ToDictionary() ?? [];
    }

    /// <summary>How good the portfolio is known to be.</summary>
    public RebalanceStatus Status { get; }

    /// <summary>The held assets by id, with shorts negative. Empty when the status is <see cref="RebalanceStatus.Infeasible"/>.</summary>
    public IReadOnlyDictionary<string, double> Weights { get; }

    /// <summary>Risk less λ times expected active return, plus the turnover penalty and costs. Null when there is no portfolio.</summary>
    public double? Objective { get; }

    /// <summary>No portfolio within the limits has a lower objective. Null when no bound is known.</summary>
    public double? LowerBound { get; }

    /// <summary>When no portfolio was found within the limits: which conflict, and which this one breaks. Also which weights were forced. Usually empty.</summary>
    public string Note { get; }
}
