using System.Runtime.InteropServices;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Peers;

/// <summary>HiGHS's active-set QP solver, on one thread. It has no warm start for a QP whose matrices change.</summary>
internal sealed unsafe class Highs : IDisposable
{
    private const int OptimalStatus = 7;
    private const int InfeasibleStatus = 8;

    private static readonly nint Library = PeerLibrary.Load("libhighs.so.1");

    private readonly nint _highs = ((delegate* unmanaged<nint>)Function("Highs_create"))();

    public Highs()
    {
        Set("output_flag\0"u8, "false\0"u8);
        Set("threads\0"u8, "1\0"u8);
        Set("primal_feasibility_tolerance\0"u8, "1e-9\0"u8);
        // It can cycle on a degenerate problem.
        Set("qp_iteration_limit\0"u8, "5000\0"u8);
    }

    public static bool IsAvailable => Library != 0;

    /// <summary>The status, and x with the problem's slots first.</summary>
    public (QpStatus Status, double[] Values) Solve(Model model)
    {
        var pass = (delegate* unmanaged<nint, int, int, int, int, int, int, int, double, double*, double*, double*, double*, double*, int*, int*, double*, int*, int*, double*, int*, int>)Function("Highs_passModel");
        fixed (double* cost = model.Cost, lower = model.Lower, upper = model.Upper, rowLower = model.RowLower, rowUpper = model.RowUpper, aValues = model.Constraints.Values, qValues = model.Quadratic.Values)
        fixed (int* aStarts = model.Constraints.Starts, aRows = model.Constraints.Rows, qStarts = model.Quadratic.Starts, qRows = model.Quadratic.Rows)
        {
            _ = pass(_highs, model.Cost.Length, model.RowLower.Length, model.Constraints.Values.Length, model.Quadratic.Values.Length, 1, 1, 1, 0,
                cost, lower, upper, rowLower, rowUpper, aStarts, aRows, aValues, qStarts, qRows, qValues, null);
        }

        _ = ((delegate* unmanaged<nint, int>)Function("Highs_run"))(_highs);
        var status = ((delegate* unmanaged<nint, int>)Function("Highs_getModelStatus"))(_highs);
        var values = new double[model.Cost.Length];
        if (status == OptimalStatus)
        {
            fixed (double* result = values)
            {
                _ = ((delegate* unmanaged<nint, double*, double*, double*, double*, int>)Function("Highs_getSolution"))(_highs, result, null, null, null);
            }
        }

        return (status == OptimalStatus && values.All(double.IsFinite) ? QpStatus.Optimal : status == InfeasibleStatus ? QpStatus.Infeasible : QpStatus.Stalled, values);
    }

    public void Dispose() => ((delegate* unmanaged<nint, void>)Function("Highs_destroy"))(_highs);

    private static nint Function(string name) => NativeLibrary.GetExport(Library, name);

    private void Set(ReadOnlySpan<byte> option, ReadOnlySpan<byte> value)
    {
        fixed (byte* name = option, text = value)
        {
            _ = ((delegate* unmanaged<nint, byte*, byte*, int>)Function("Highs_setStringOptionValue"))(_highs, name, text);
        }
    }

    /// <summary>A problem as HiGHS takes it: bounds on the variables rather than as rows, the lower triangle, and no zeros.</summary>
    internal sealed record Model(double[] Cost, double[] Lower, double[] Upper, double[] RowLower, double[] RowUpper, SparseColumns Constraints, SparseColumns Quadratic)
    {
        public static Model Of(QpProblem problem)
        {
            var (sparse, slots, rows) = (SparseQp.Of(problem), problem.Width, problem.RowCount);
            var distances = sparse.Cost.Length - slots;
            var constraints = Entries(sparse.Constraints).Where(entry => entry.Row < rows || entry.Row >= rows + slots).Select(entry => entry with { Row = entry.Row < rows ? entry.Row : entry.Row - slots });
            return new Model(
                sparse.Cost,
                [.. sparse.Lower.AsSpan(rows, slots), .. new double[distances]],
                [.. sparse.Upper.AsSpan(rows, slots), .. Enumerable.Repeat(SparseQp.Infinity, distances)],
                [.. sparse.Lower.AsSpan(0, rows), .. sparse.Lower.AsSpan(rows + slots)],
                [.. sparse.Upper.AsSpan(0, rows), .. sparse.Upper.AsSpan(rows + slots)],
                Compress(constraints, sparse.Cost.Length),
                Compress(Entries(sparse.Quadratic).Select(entry => (entry.Column, entry.Row, entry.Value)), sparse.Cost.Length));
        }

        private static IEnumerable<(int Row, int Column, double Value)> Entries(SparseColumns matrix) =>
            from column in Enumerable.Range(0, matrix.Starts.Length - 1)
            from entry in Enumerable.Range(matrix.Starts[column], matrix.Starts[column + 1] - matrix.Starts[column])
            where matrix.Values[entry] != 0
            select (matrix.Rows[entry], column, matrix.Values[entry]);

        private static SparseColumns Compress(IEnumerable<(int Row, int Column, double Value)> entries, int columns)
        {
            var sorted = entries.OrderBy(entry => (entry.Column, entry.Row)).ToList();
            var starts = new int[columns + 1];
            sorted.ForEach(entry => starts[entry.Column + 1]++);
            for (var column = 0; column < columns; column++)
            {
                starts[column + 1] += starts[column];
            }

            return new SparseColumns(starts, [.. sorted.Select(entry => entry.Row)], [.. sorted.Select(entry => entry.Value)]);
        }
    }
}
