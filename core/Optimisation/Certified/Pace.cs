using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Ends branching early when its bound rises too slowly to end in a proof.</summary>
/// <remarks>A larger budget can only make it wait longer. So can fewer assets, as each step is then cheap and may find a better portfolio.</remarks>
internal sealed class Pace(SearchState state)
{
    // With this many assets or fewer, a whole budget of work may be spent for nothing.
    private const int Few = 50;
    private const int FewWithNoPortfolio = 100;
    private const int FewWithNoPortfolioAtFloor = 25;

    /// <summary>The budgets of work that a proof may be expected to take.</summary>
    private const double MostBudgets = 2;

    /// <summary>A search speeds up as its gap closes, so it needs only this share of the doublings that its pace suggests.</summary>
    private const double Optimism = 0.4;

    private readonly List<(long Work, double Bound)> _history = [];
    private int _halfway;

    public void Start(double bound)
    {
        _history.Clear();
        _history.Add((Math.Max(state.Work, 1), bound));
        _halfway = 0;
    }

    /// <param name="bound">The least of those that are open.</param>
    /// <param name="isAtFloor">Whether the next step is one of the dear ones that are not convex.</param>
    public bool IsFarBehind(double bound, bool isAtFloor)
    {
        if (state.Work > 1.1 * _history[^1].Work)
        {
            _history.Add((state.Work, bound));
        }

        var fewWithNoPortfolio = isAtFloor ? FewWithNoPortfolioAtFloor : FewWithNoPortfolio;
        var few = state.Best is null ? fewWithNoPortfolio : Few;
        if (state.BudgetsSpent <= (double)few / state.Universe.Count)
        {
            return false;
        }

        return state.Best is null || Optimism * DoublingsLeft(bound) > Log2(MostBudgets / state.BudgetsSpent);
    }

    private static double Log2(double value) => PortableMath.Log(value) / PortableMath.Log(2);

    // Each doubling of the work is taken to raise the bound by as much as the last did.
    private double DoublingsLeft(double bound)
    {
        while (_halfway + 1 < _history.Count && 2 * _history[_halfway + 1].Work <= state.Work)
        {
            _halfway++;
        }

        var (work, earlier) = _history[_halfway];
        return (state.Cutoff - bound) * Log2((double)state.Work / work) / Math.Max(bound - earlier, 1e-3 * state.Problem.Tolerance);
    }
}
