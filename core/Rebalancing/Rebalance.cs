using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Rebalancing;

/// <summary>The outcome of one rebalance.</summary>
/// <param name="Status">How good the portfolio is known to be.</param>
/// <param name="Portfolio">Null only when the status is infeasible.</param>
/// <param name="LowerBound">No portfolio within the limits, as a relaxed one has moved them, scores less; null when no bound is known.</param>
/// <param name="Iterations">How much of the budget was used.</param>
/// <param name="Note">For the user: why it is not an ordinary result. Otherwise empty.</param>
/// <param name="Conflict">The limits that leave no portfolio, when none was found.</param>
internal sealed record Rebalance(RebalanceStatus Status, Allocation? Portfolio, double? LowerBound, int Iterations, string Note = "", Conflict? Conflict = null);
