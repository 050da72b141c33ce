namespace Portfolio.Core.Settings;

internal enum Method
{
    Certified,
    Published,
}

internal enum QpSolverKind
{
    ActiveSet,
    Osqp,
}

internal enum InfeasiblePolicy
{
    Relax,
    Hold,
    Fail,
}

/// <summary>How the published method picks the assets that join the candidates.</summary>
internal enum EnteringRule
{
    Best,
    Uniform,
    Proportional,
}

/// <summary>Where the published method takes each period's first candidates from.</summary>
internal enum StartRule
{
    Previous,
    Fresh,
}

/// <summary>One configuration of the strategy. A limit that is null is off. docs/settings.md describes each.</summary>
internal sealed record StrategySettings
{
    public Method Method { get; init; }

    /// <summary>Null leaves the budget to the method.</summary>
    public int? Iterations { get; init; }

    public QpSolverKind QpSolver { get; init; }

    public double Lambda { get; init; } = 5;

    public double TurnoverPenalty { get; init; } = 0.001;

    public double TradingCost { get; init; } = 0.005;

    public int? MinNames { get; init; } = 50;

    public int? MaxNames { get; init; } = 70;

    public double? MinWeight { get; init; } = 0.001;

    public double? MaxActiveWeight { get; init; } = 0.05;

    public double? MaxSectorActive { get; init; } = 0.1;

    public double? MaxSizeActive { get; init; } = 0.1;

    public double? MaxBetaActive { get; init; } = 0.1;

    public double? MinActiveShare { get; init; } = 0.6;

    public double? MinTrackingError { get; init; } = 0.05;

    public double? MaxTrackingError { get; init; } = 0.1;

    public double? MaxTurnover { get; init; }

    public InfeasiblePolicy OnInfeasible { get; init; }

    public double AlphaNoise { get; init; }

    public double DropAssets { get; init; }

    public double? AlphaHalfLife { get; init; }

    public EnteringRule Entering { get; init; }

    public StartRule Start { get; init; }

    public double? StartLambda { get; init; }

    public double? TimeLimit { get; init; }

    public double? PeriodsPerYear { get; init; }

    public double RiskFreeRate { get; init; }

    public int Budget => Iterations ?? DefaultBudgets.Current.For(this);

    /// <summary>With no time limit.</summary>
    public int DefaultBudget => Method == Method.Published ? DefaultBudgets.Current.Published : DefaultBudgets.Current.Certified;

    /// <summary>The gap within which a rebalance is optimal: 0.01 basis points of return.</summary>
    public double OptimalityTolerance => (1e-6 * Lambda) + 1e-9;

    /// <summary>Whether the seed can change the result.</summary>
    public bool IsRandom => Method == Method.Published || AlphaNoise > 0 || DropAssets > 0;

    /// <summary>A difference in the objective, in basis points of return.</summary>
    public double ToBasisPoints(double difference) => 1e4 * difference / Lambda;
}
