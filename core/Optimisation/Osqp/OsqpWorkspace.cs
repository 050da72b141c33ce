using System.Numerics;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>OSQP set up for one pattern of nonzeros. It keeps its last iterate, so each solve starts warm.</summary>
internal interface IOsqpWorkspace : IDisposable
{
    /// <summary>x, when the last solve was optimal.</summary>
    ReadOnlySpan<double> Primal { get; }

    /// <summary>The multipliers, or after an infeasible solve the certificate.</summary>
    ReadOnlySpan<double> Dual { get; }

    QpStatus Solve(SparseQp problem, bool matricesChanged, OsqpBudget budget);
}

internal sealed unsafe class OsqpWorkspace<TInt> : IOsqpWorkspace
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private const int Solved = 1;
    private const int NearlySolved = 2;
    private const int PrimalInfeasible = 3;
    private const int NearlyPrimalInfeasible = 4;
    private const int OutOfSteps = 7;
    private const int Interrupted = 10;

    private const int MostSteps = 20_000;
    private const int StepsBetweenAdaptations = 50;

    /// <summary>Steps times nonzeros. A call cannot be cancelled, so it is kept to some hundredths of a second.</summary>
    private const int WorkInACall = 20_000_000;

    // Polishing usually makes a rough solution exact. The tighter ones are for when it does not.
    private static readonly double[] Tolerances = [1e-5, 1e-7, 1e-9];

    private readonly OsqpLibrary _library;
    private readonly int _variables;
    private readonly int _rows;
    private OsqpHandle<TInt>* _handle;
    private QpStatus _status;

    public OsqpWorkspace(OsqpLibrary library, SparseQp problem)
    {
        (_library, _variables, _rows) = (library, problem.Cost.Length, problem.Lower.Length);
        var buffer = stackalloc long[OsqpSettings<TInt>.Room / sizeof(long)];
        library.WriteDefaultSettings(buffer);
        var settings = (OsqpSettings<TInt>*)buffer;
        (settings->Verbose, settings->Polishing) = (TInt.Zero, TInt.One);
        settings->MostIterations = TInt.CreateChecked(Math.Clamp(WorkInACall / problem.Nonzeros, 2 * StepsBetweenAdaptations, MostSteps));
        // By iterations. OSQP can also adapt by the clock, which would make results differ between runs.
        (settings->AdaptiveRho, settings->AdaptiveRhoInterval) = (TInt.One, TInt.CreateChecked(StepsBetweenAdaptations));

        OsqpHandle<TInt>* handle = null;
        fixed (TInt* pStarts = Widen(problem.Quadratic.Starts), pRows = Widen(problem.Quadratic.Rows), aStarts = Widen(problem.Constraints.Starts), aRows = Widen(problem.Constraints.Rows))
        fixed (double* pValues = problem.Quadratic.Values, aValues = problem.Constraints.Values, cost = problem.Cost, lower = problem.Lower, upper = problem.Upper)
        {
            var quadratic = Describe(_variables, problem.Quadratic, pStarts, pRows, pValues);
            var constraints = Describe(_rows, problem.Constraints, aStarts, aRows, aValues);
            var setUp = (delegate* unmanaged<void*, void*, double*, void*, double*, double*, long, long, void*, int>)library.Function("osqp_setup");
            Check(setUp(&handle, &quadratic, cost, &constraints, lower, upper, _rows, _variables, settings));
        }

        _handle = handle;
    }

    public ReadOnlySpan<double> Primal => new(_handle->Solution->Primal, _variables);

    public ReadOnlySpan<double> Dual => new(_status == QpStatus.Infeasible ? _handle->Solution->PrimalCertificate : _handle->Solution->Dual, _rows);

    public QpStatus Solve(SparseQp problem, bool matricesChanged, OsqpBudget budget)
    {
        // Integers go as 64 bits. Arguments take whole registers or stack slots, so a narrow build reads their lower half.
        fixed (double* pValues = problem.Quadratic.Values, aValues = problem.Constraints.Values, cost = problem.Cost, lower = problem.Lower, upper = problem.Upper)
        {
            Check(((delegate* unmanaged<void*, double*, double*, double*, int>)_library.Function("osqp_update_data_vec"))(_handle, cost, lower, upper));
            if (matricesChanged)
            {
                var update = (delegate* unmanaged<void*, double*, void*, long, double*, void*, long, int>)_library.Function("osqp_update_data_mat");
                Check(update(_handle, pValues, null, problem.Quadratic.Values.Length, aValues, null, problem.Constraints.Values.Length));
            }
        }

        foreach (var tolerance in Tolerances)
        {
            _handle->Settings->AbsoluteTolerance = _handle->Settings->RelativeTolerance = tolerance;
            var status = Converge(problem, budget);
            _status = status == Solved ? QpStatus.Optimal : status is PrimalInfeasible or NearlyPrimalInfeasible ? QpStatus.Infeasible : QpStatus.Stalled;
            if (_status != QpStatus.Optimal || (_handle->Info->PolishStatus == TInt.One && problem.Violation(Primal) <= Segments.RowTolerance))
            {
                break;
            }
        }

        return _status;
    }

    public void Dispose()
    {
        _ = ((delegate* unmanaged<void*, int>)_library.Function("osqp_cleanup"))(_handle);
        _handle = null;
    }

    private static TInt[] Widen(int[] values) => Array.ConvertAll(values, TInt.CreateChecked);

    private static void Check(int error)
    {
        if (error != 0)
        {
            throw new InvalidOperationException($"OSQP failed with error {error}.");
        }
    }

    // Each call goes on from the last one's iterate.
    private int Converge(SparseQp problem, OsqpBudget budget)
    {
        var solve = (delegate* unmanaged<void*, int>)_library.Function("osqp_solve");
        var status = OutOfSteps;
        for (long taken = 0; status is OutOfSteps or NearlySolved && taken < MostSteps && !budget.IsSpent;)
        {
            WorkerTurn.Offer();
            OsqpInterrupts.BeforeSolve();
            var error = solve(_handle);
            status = int.CreateChecked(_handle->Info->Status);
            OsqpInterrupts.AfterSolve(wasInterrupted: status == Interrupted);
            Check(error);
            var steps = Math.Max(long.CreateChecked(_handle->Info->Steps), 1);
            budget.Spend(steps, problem);
            taken += steps;
        }

        return status;
    }

    private OsqpMatrix<TInt> Describe(int rows, SparseColumns matrix, TInt* starts, TInt* indexes, double* values) => new()
    {
        Rows = TInt.CreateChecked(rows),
        Columns = TInt.CreateChecked(_variables),
        ColumnStarts = starts,
        RowIndexes = indexes,
        Values = values,
        Capacity = TInt.CreateChecked(matrix.Values.Length),
        TripletCount = -TInt.One,
    };
}
