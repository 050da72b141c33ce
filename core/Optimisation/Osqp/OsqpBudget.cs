namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>The work that OSQP may do in one rebalance, where one master can take it a million steps.</summary>
/// <remarks>A step counts as the nonzeros of its problem. It is a count and never a clock, so results can be reproduced.</remarks>
internal sealed class OsqpBudget(long work)
{
    private const long WorkAnIteration = 100_000;
    private const int UsualIterations = 20_000;

    private long _left = work;

    public static OsqpBudget Endless => new(long.MaxValue);

    public bool IsSpent => _left <= 0;

    /// <summary>A search with fewer iterations than usual still gets the usual work.</summary>
    public static OsqpBudget For(int iterations) => new(WorkAnIteration * Math.Max(iterations, UsualIterations));

    public void Spend(long steps, SparseQp problem) => _left -= steps * problem.Nonzeros;
}
