namespace Portfolio.Core.Optimisation.Qp;

internal enum QpStatus
{
    Optimal,

    /// <summary>No point meets the rows. The multipliers then point towards feasibility.</summary>
    Infeasible,

    /// <summary>The solver gave up. Nothing is known about the problem.</summary>
    Stalled,
}

/// <summary>
/// Solves a <see cref="QpProblem"/> again and again as it changes. It must be told of changes to variables and to A;
/// θ, t and the rows' limits may change freely.
/// </summary>
internal interface IQpSolver
{
    /// <summary>x, by slot; 0 in vacant ones.</summary>
    ReadOnlySpan<double> Values { get; }

    /// <summary>ν by row, in the Lagrangian f + ν'Ax: positive at an upper limit, negative at a lower one.</summary>
    ReadOnlySpan<double> Multipliers { get; }

    /// <summary>x'Qx + q'x at the solution.</summary>
    double Risk { get; }

    /// <summary>Whether it has done all the work that it may. Every later solve stalls, so the search must end.</summary>
    bool IsSpent => false;

    /// <summary>Starts on a problem that has just been reset, forgetting all else.</summary>
    void Attach(QpProblem problem);

    /// <summary>Takes in a slot that has been filled, with a guess at its value.</summary>
    void Admit(int slot, double start);

    /// <summary>Takes a better guess at a slot's value than the last solution.</summary>
    void Restart(int slot, double start)
    {
    }

    /// <summary>Lets go of a slot that is about to be vacated.</summary>
    void Release(int slot);

    void RowsChanged();

    QpStatus Solve();

    /// <summary>How far <see cref="Risk"/> would fall as θ grew without end, if the same constraints stayed active. 0 when unknown.</summary>
    double ReducibleRisk();
}
