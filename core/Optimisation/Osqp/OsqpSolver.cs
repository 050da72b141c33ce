using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>Solves masters with OSQP, for qp_solver=osqp.</summary>
/// <param name="library">Loaded.</param>
/// <param name="budget">For all its solves together.</param>
internal sealed class OsqpSolver(OsqpLibrary library, OsqpBudget budget) : IQpSolver, IDisposable
{
    private QpProblem _problem = new();
    private IOsqpWorkspace? _workspace;
    private int _workspaceWidth;
    private double[] _values = [];
    private double[] _multipliers = [];
    private bool _matricesChanged;

    public ReadOnlySpan<double> Values => _values.AsSpan(0, _problem.Width);

    public ReadOnlySpan<double> Multipliers => _multipliers;

    public double Risk => Enumerable.Range(0, _problem.Width).Sum(slot => _values[slot] * (Kernels.Dot(Values, _problem.Quadratic[slot]) + _problem[slot].RiskSlope));

    public bool IsSpent => budget.IsSpent;

    public static IOsqpWorkspace SetUp(OsqpLibrary library, SparseQp problem) =>
        library.HasLongIntegers ? new OsqpWorkspace<long>(library, problem) : new OsqpWorkspace<int>(library, problem);

    public void Attach(QpProblem problem)
    {
        Dispose();
        (_problem, _values, _multipliers) = (problem, new double[problem.Capacity], new double[problem.RowCount]);
    }

    public void Admit(int slot, double start) => (_values[slot], _matricesChanged) = (Math.Clamp(start, _problem[slot].Lower, _problem[slot].Upper), true);

    public void Release(int slot) => (_values[slot], _matricesChanged) = (0, true);

    public void RowsChanged() => _matricesChanged = true;

    public QpStatus Solve()
    {
        if (IsSpent)
        {
            Array.Clear(_multipliers);
            return QpStatus.Stalled;
        }

        var sparse = SparseQp.Of(_problem);
        if (_workspace is null || _workspaceWidth != _problem.Width)
        {
            Dispose();
            (_workspace, _workspaceWidth, _matricesChanged) = (SetUp(library, sparse), _problem.Width, false);
        }

        var status = _workspace.Solve(sparse, _matricesChanged, budget);
        _matricesChanged = false;
        for (var slot = 0; slot < _problem.Width && status == QpStatus.Optimal; slot++)
        {
            _values[slot] = Math.Clamp(_workspace.Primal[slot], _problem[slot].Lower, _problem[slot].Upper);
        }

        // A certificate has unit length. Scaled up, it outweighs the objective in pricing, as our own solver's penalty does.
        var scale = _problem.RiskWeight * (status == QpStatus.Infeasible ? 1e6 : 1);
        for (var row = 0; row < _multipliers.Length; row++)
        {
            _multipliers[row] = status == QpStatus.Stalled ? 0 : scale * _workspace.Dual[row];
        }

        return status;
    }

    public double ReducibleRisk() => 0;

    public void Dispose()
    {
        _workspace?.Dispose();
        _workspace = null;
    }
}
