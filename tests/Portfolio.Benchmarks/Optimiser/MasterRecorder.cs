using System.Diagnostics;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>One master as it was solved, in the forms that the peers take.</summary>
/// <param name="Sparse">For OSQP.</param>
/// <param name="Model">For HiGHS.</param>
/// <param name="StartsAfresh">Whether it is the first of its size in its rebalance, so that no solver can reuse its set-up.</param>
/// <param name="MatricesChanged">Whether more than θ and limits differ from the one before.</param>
/// <param name="Solution">Ours; null when it is infeasible.</param>
internal sealed record RecordedMaster(SparseQp Sparse, Highs.Model Model, bool StartsAfresh, bool MatricesChanged, double[]? Solution);

/// <summary>Our solver, with a clock around every call to it and a record of every problem that it is given.</summary>
internal sealed class MasterRecorder(bool keepsProblems) : IQpSolver
{
    private readonly ActiveSetSolver _solver = new();
    private QpProblem _problem = new();
    private long _ticks;
    private int _width;
    private bool _matricesChanged;

    public List<RecordedMaster> Masters { get; } = [];

    public double Seconds => (double)_ticks / Stopwatch.Frequency;

    public ReadOnlySpan<double> Values => _solver.Values;

    public ReadOnlySpan<double> Multipliers => _solver.Multipliers;

    public double Risk => _solver.Risk;

    public void Attach(QpProblem problem)
    {
        (_problem, _width) = (problem, 0);
        Change(problem, static (solver, problem) => solver.Attach(problem));
    }

    public void Admit(int slot, double start) => Change((slot, start), static (solver, variable) => solver.Admit(variable.slot, variable.start));

    public void Release(int slot) => Change(slot, static (solver, slot) => solver.Release(slot));

    public void RowsChanged() => Change(0, static (solver, _) => solver.RowsChanged());

    public double ReducibleRisk() => _solver.ReducibleRisk();

    public QpStatus Solve()
    {
        var started = Stopwatch.GetTimestamp();
        var status = _solver.Solve();
        _ticks += Stopwatch.GetTimestamp() - started;
        if (keepsProblems)
        {
            Masters.Add(new RecordedMaster(SparseQp.Of(_problem), Highs.Model.Of(_problem), _width != _problem.Width, _matricesChanged, status == QpStatus.Optimal ? Values.ToArray() : null));
        }

        (_width, _matricesChanged) = (_problem.Width, false);
        return status;
    }

    private void Change<T>(T argument, Action<ActiveSetSolver, T> change)
    {
        var started = Stopwatch.GetTimestamp();
        change(_solver, argument);
        (_ticks, _matricesChanged) = (_ticks + Stopwatch.GetTimestamp() - started, true);
    }
}
