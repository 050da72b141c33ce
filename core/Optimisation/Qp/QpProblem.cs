using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Qp;

/// <summary>
/// minimise θ·(x'Qx + q'x + Σ h·(x − p)²) + c'x + Σ t·|x − p|, with finite bounds on x and RowLower ≤ Ax ≤ RowUpper.
/// Variables live in slots that can be filled and vacated between solves. Q is positive semidefinite.
/// </summary>
internal sealed class QpProblem
{
    private QpVariable[] _variables = [];
    private bool[] _occupied = [];
    private double[] _rowLower = [];
    private double[] _rowUpper = [];
    private double[] _tolls = [];
    private double[] _stiffnesses = [];

    public int RowCount { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>One past the last slot ever filled, padded.</summary>
    public int Width { get; private set; }

    /// <summary>θ, above 0.</summary>
    public double RiskWeight { get; set; } = 1;

    /// <summary>t by slot: the cost of a unit of distance from the kink. It starts as the variable's own.</summary>
    public double[] Tolls => _tolls;

    /// <summary>h by slot, which counts only where <see cref="IsStiff"/>.</summary>
    public double[] Stiffnesses => _stiffnesses;

    /// <summary>Whether there is an h. Only <see cref="ActiveSetSolver"/> takes one.</summary>
    public bool IsStiff { get; private set; }

    /// <summary>The row whose activity is Σ|x − p| in place of a row of A, or −1. It takes an upper limit only.</summary>
    public int KinkRow { get; private set; } = -1;

    /// <summary>Q, both triangles. Entries of vacant slots are ignored, and must be finite.</summary>
    public Matrix Quadratic { get; } = new();

    /// <summary>A. Rows should be scaled so that their largest entry is near 1.</summary>
    public Matrix Rows { get; } = new();

    public Span<double> RowLower => _rowLower.AsSpan(0, RowCount);

    public Span<double> RowUpper => _rowUpper.AsSpan(0, RowCount);

    public ref readonly QpVariable this[int slot] => ref _variables[slot];

    public bool IsOccupied(int slot) => _occupied[slot];

    /// <summary>Becomes a problem with no variables, whose rows are all free.</summary>
    public void Reset(int rowCount, int capacity, int kinkRow = -1, bool isStiff = false)
    {
        (RowCount, Capacity, Width, KinkRow, IsStiff) = (rowCount, Kernels.Pad(capacity), 0, kinkRow, isStiff);
        Quadratic.Reshape(Capacity, Capacity);
        Rows.Reset(rowCount, Capacity);
        Buffers.Reset(ref _variables, Capacity);
        Buffers.Reset(ref _occupied, Capacity);
        Buffers.Reset(ref _tolls, Capacity);
        Buffers.Reset(ref _stiffnesses, Capacity);
        Buffers.Reset(ref _rowLower, rowCount);
        Buffers.Reset(ref _rowUpper, rowCount);
        RowLower.Fill(double.NegativeInfinity);
        RowUpper.Fill(double.PositiveInfinity);
    }

    /// <summary>Fills a slot. The caller then writes its entries of Q and A.</summary>
    public void Occupy(int slot, in QpVariable variable)
    {
        (_variables[slot], _occupied[slot], _tolls[slot]) = (variable, true, variable.Toll);
        Width = Math.Max(Width, Kernels.Pad(slot + 1));
    }

    public void Vacate(int slot)
    {
        (_variables[slot], _occupied[slot], _tolls[slot], _stiffnesses[slot]) = (default, false, 0, 0);
        for (var row = 0; row < RowCount; row++)
        {
            Rows[row, slot] = 0;
        }
    }
}

/// <summary>One variable's bounds, its kink p, and its entries of c, q and t.</summary>
internal readonly record struct QpVariable(double Lower, double Upper, double Kink, double Cost, double RiskSlope, double Toll);
