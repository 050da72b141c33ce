using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>A matrix in compressed sparse columns.</summary>
internal sealed record SparseColumns(int[] Starts, int[] Rows, double[] Values);

/// <summary>
/// A <see cref="QpProblem"/> as general solvers take it: minimise ½x'Px + c'x with Lower ≤ Ax ≤ Upper. The objective is
/// divided by θ, so that P stays the same as θ moves, and the pattern of nonzeros depends only on the number of slots.
/// </summary>
/// <remarks>
/// The problem's rows come first, then one for each slot's bounds. Where kinks matter, each slot has a second variable
/// that two more rows keep at or above |x − p|.
/// </remarks>
internal sealed record SparseQp(SparseColumns Quadratic, double[] Cost, SparseColumns Constraints, double[] Lower, double[] Upper)
{
    public const double Infinity = 1e30;

    public int Nonzeros => Quadratic.Values.Length + Constraints.Values.Length;

    public static SparseQp Of(QpProblem problem)
    {
        var (slots, bounds) = (problem.Width, problem.RowCount);
        var hasKinks = problem.Tolls.AsSpan(0, slots).ContainsAnyExcept(0) || problem.KinkRow >= 0;
        var (variables, rows) = hasKinks ? (2 * slots, bounds + (3 * slots)) : (slots, bounds + slots);
        var (cost, lower, upper) = (new double[variables], new double[rows], new double[rows]);
        problem.RowLower.CopyTo(lower);
        problem.RowUpper.CopyTo(upper);
        for (var slot = 0; slot < slots; slot++)
        {
            var variable = problem[slot];
            (cost[slot], lower[bounds + slot], upper[bounds + slot]) = (variable.RiskSlope + (variable.Cost / problem.RiskWeight), variable.Lower, variable.Upper);
            if (hasKinks)
            {
                var (above, below) = (bounds + slots + slot, bounds + (2 * slots) + slot);
                (cost[slots + slot], lower[above], lower[below]) = (problem.Tolls[slot] / problem.RiskWeight, -variable.Kink, variable.Kink);
                upper[above] = upper[below] = Infinity;
            }
        }

        return new SparseQp(Compress(variables, UpperTriangle), cost, Compress(variables, Column), Finite(lower), Finite(upper));

        void UpperTriangle(int column, Action<int, double> add)
        {
            for (var row = 0; row <= column && column < slots; row++)
            {
                add(row, problem.IsOccupied(row) && problem.IsOccupied(column) ? 2 * problem.Quadratic[column, row] : 0);
            }
        }

        void Column(int column, Action<int, double> add)
        {
            var (slot, isDistance) = (column % slots, column >= slots);
            for (var row = 0; row < bounds; row++)
            {
                if (isDistance == (row == problem.KinkRow))
                {
                    add(row, isDistance ? 1 : problem.Rows[row, slot]);
                }
            }

            if (!isDistance)
            {
                add(bounds + slot, 1);
            }

            if (hasKinks)
            {
                add(bounds + slots + slot, isDistance ? 1 : -1);
                add(bounds + (2 * slots) + slot, 1);
            }
        }
    }

    /// <summary>How far x is outside the worst row.</summary>
    public double Violation(ReadOnlySpan<double> x)
    {
        var activities = new double[Lower.Length];
        for (var column = 0; column < x.Length; column++)
        {
            for (var entry = Constraints.Starts[column]; entry < Constraints.Starts[column + 1]; entry++)
            {
                activities[Constraints.Rows[entry]] += Constraints.Values[entry] * x[column];
            }
        }

        return activities.Select((activity, row) => Math.Max(Lower[row] - activity, activity - Upper[row])).Max();
    }

    private static double[] Finite(double[] limits) => Array.ConvertAll(limits, limit => Math.Clamp(limit, -Infinity, Infinity));

    private static SparseColumns Compress(int columns, Action<int, Action<int, double>> entriesOf)
    {
        var (starts, rows, values) = (new int[columns + 1], new List<int>(), new List<double>());
        for (var column = 0; column < columns; column++)
        {
            entriesOf(column, Add);
            starts[column + 1] = rows.Count;
        }

        return new SparseColumns(starts, [.. rows], [.. values]);

        void Add(int row, double value)
        {
            rows.Add(row);
            values.Add(value);
        }
    }
}
