using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Gives a master a start that meets the budget, by moving that one price until the candidates' best weights do.</summary>
/// <remarks>The master would take a step for each weight that has to move. This moves them all at once, and is only a guess.</remarks>
internal sealed class BudgetBalance
{
    private const int MostSteps = 12;
    private const double NearEnough = 2e-3;

    private readonly Matrix _columns = new();

    private enum Column { HalfInverse, Slope, Toll, Previous, Lower, Upper, Weight, Count }

    /// <param name="candidates">Their weights are replaced.</param>
    /// <param name="universe">The whole of it.</param>
    /// <param name="prices">Those at which it was last priced.</param>
    /// <param name="slopes">s at those prices.</param>
    public void Apply(Candidates candidates, AssetTable universe, ReadOnlySpan<double> prices, ReadOnlySpan<double> slopes)
    {
        Load(candidates, universe, prices, slopes);
        var total = Total(0);
        var wanted = universe.Problem.Rows[SumRows.Budget].Nearest(total);
        var reach = 2 * (Kernels.MaxMagnitude(_columns[(int)Column.Slope]) + Kernels.MaxMagnitude(_columns[(int)Column.Toll]));
        var (low, high) = total > wanted ? (0, reach) : (-reach, 0.0);
        for (var step = 0; step < MostSteps && Math.Abs(total - wanted) > NearEnough; step++)
        {
            var shift = (low + high) / 2;
            total = Total(shift);
            (low, high) = total > wanted ? (shift, high) : (low, shift);
        }

        candidates.Restart(_columns[(int)Column.Weight]);
    }

    private void Load(Candidates candidates, AssetTable universe, ReadOnlySpan<double> prices, ReadOnlySpan<double> slopes)
    {
        var (problem, rows) = (universe.Problem, universe.Problem.Rows);
        _columns.Reset((int)Column.Count, candidates.Count);
        for (var i = 0; i < candidates.Count; i++)
        {
            var (candidate, asset) = (candidates.Members[i], candidates.Members[i].Asset);
            var curvature = prices[rows.Risk] * universe.Diagonal[asset];
            var sideSlope = candidate.IsUnder(problem) ? prices[rows.Overlap] : 0;
            for (var row = rows.FirstOnPieces; row < rows.FirstCount; row++)
            {
                sideSlope += prices[row] * problem.PieceRows[row - rows.FirstOnPieces].SlopeOf(asset, candidate.Piece);
            }

            _columns[(int)Column.HalfInverse, i] = 0.5 / Math.Max(curvature, 1e-200);
            _columns[(int)Column.Slope, i] = slopes[asset] - (2 * curvature * universe.Benchmark[asset]) + sideSlope;
            _columns[(int)Column.Toll, i] = problem.TurnoverPrice + prices[rows.Turnover] + (universe.Costs.Linear?[asset] ?? 0);
            _columns[(int)Column.Previous, i] = universe.Previous[asset];
            (_columns[(int)Column.Lower, i], _columns[(int)Column.Upper, i]) = candidate.Bounds(problem);
        }
    }

    private double Total(double shift)
    {
        Span<Vector256<double>> halfInverses = Of(Column.HalfInverse), slopes = Of(Column.Slope), tolls = Of(Column.Toll);
        Span<Vector256<double>> previous = Of(Column.Previous), lower = Of(Column.Lower), upper = Of(Column.Upper), weights = Of(Column.Weight);
        var total = Vector256<double>.Zero;
        for (var i = 0; i < weights.Length; i++)
        {
            var free = KinkedCost.Minimiser(halfInverses[i], slopes[i] + Vector256.Create(shift), tolls[i], previous[i]);
            total += weights[i] = Kernels.Clamp(free, lower[i], upper[i]);
        }

        return Kernels.Sum(total);
    }

    private Span<Vector256<double>> Of(Column column) => Kernels.Vectors(_columns[(int)column]);
}
