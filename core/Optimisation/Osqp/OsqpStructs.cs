using System.Runtime.InteropServices;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>The start of OSQP's settings, for either width of integer. C enums are 32 bits in both.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct OsqpSettings<TInt>
    where TInt : unmanaged
{
    /// <summary>Bytes to set aside, since the library writes more fields than these.</summary>
    public const int Room = 2048;

    public TInt Device;
    public int LinearSolver;
    public TInt AllocatesSolution, Verbose, ProfilerLevel, WarmStarting, Scaling, Polishing;
    public double Rho;
    public TInt RhoIsVector;
    public double Sigma, Alpha;
    public TInt ConjugateIterations, ConjugateReduction;
    public double ConjugateFraction;
    public int Preconditioner;
    public TInt AdaptiveRho, AdaptiveRhoInterval;
    public double AdaptiveRhoFraction, AdaptiveRhoTolerance;
    public TInt MostIterations;
    public double AbsoluteTolerance, RelativeTolerance, PrimalInfeasibleTolerance, DualInfeasibleTolerance;
}

/// <summary>A matrix in compressed sparse columns.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OsqpMatrix<TInt>
    where TInt : unmanaged
{
    public TInt Rows, Columns;
    public TInt* ColumnStarts, RowIndexes;
    public double* Values;
    public TInt Capacity, TripletCount, IsOwned;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OsqpInfo<TInt>
    where TInt : unmanaged
{
    public fixed byte StatusText[32];
    public TInt Status, PolishStatus;
    public double Objective, DualObjective, PrimalResidual, DualResidual, DualityGap;
    public TInt Steps;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OsqpSolution
{
    public double* Primal, Dual, PrimalCertificate;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OsqpHandle<TInt>
    where TInt : unmanaged
{
    public OsqpSettings<TInt>* Settings;
    public OsqpSolution* Solution;
    public OsqpInfo<TInt>* Info;
}
