namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Ends branching early when it closes its gap far more slowly than it spends its budget, as it will not end in a proof.</summary>
/// <remarks>A larger budget can only make it wait longer. So can fewer assets, as each step is then cheap and may find a better portfolio.</remarks>
internal sealed class Pace(SearchState state)
{
    // With this many assets or fewer, the whole budget may be spent for nothing.
    private const int FewAtFloor = 12;
    private const int Few = 50;
    private const int FewWithNoPortfolio = 100;

    private double _firstGap;

    public void Start(double bound) => _firstGap = GapFrom(bound);

    /// <param name="bound">The least of those that are open.</param>
    /// <param name="isAtFloor">Whether the next step is one of the dear ones that are not convex.</param>
    public bool IsFarBehind(double bound, bool isAtFloor)
    {
        var gap = GapFrom(bound);
        _firstGap = double.IsFinite(_firstGap) ? _firstGap : gap;
        var closed = double.IsFinite(gap) ? 1 - (gap / _firstGap) : 0;
        var few = isAtFloor ? FewAtFloor : state.Best is null ? FewWithNoPortfolio : Few;
        return state.ShareSpent > ((double)few / state.Universe.Count) + (1.5 * closed);
    }

    private double GapFrom(double bound) => state.Best is null ? double.PositiveInfinity : state.Cutoff - bound;
}
