using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Published;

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

/// <summary>One configuration of the strategy. docs/settings.md and docs/mandates.md describe each setting.</summary>
internal sealed record StrategySettings
{
    /// <summary>0.01 basis points of return.</summary>
    public const double RelativeTolerance = 1e-6;

    public Method Method { get; init; }

    /// <summary>Null leaves the budget to the method.</summary>
    public int? Iterations { get; init; }

    /// <summary>In basis points. Null stops only at a proof, or at the budget.</summary>
    public double? Gap { get; init; }

    public QpSolverKind QpSolver { get; init; }

    public double Lambda { get; init; } = 5;

    public double TurnoverPenalty { get; init; } = 0.001;

    public double TradingCost { get; init; } = 0.005;

    /// <summary>Signals, limits and costs. Each term reads its own.</summary>
    public TermValues Terms { get; init; } = TermValues.None;

    public InfeasiblePolicy OnInfeasible { get; init; }

    public double AlphaNoise { get; init; }

    public double DropAssets { get; init; }

    public double RiskNoise { get; init; }

    public double? AlphaHalfLife { get; init; }

    public EnteringRule Entering { get; init; }

    public StartRule Start { get; init; }

    public double? StartLambda { get; init; }

    public double? TimeLimit { get; init; }

    public double? PeriodsPerYear { get; init; }

    public DateOnly? FirstDate { get; init; }

    public DateOnly? LastDate { get; init; }

    /// <summary>How many periods the seed draws, after one that buys the portfolio. Null runs them all.</summary>
    public int? RandomWindow { get; init; }

    /// <summary>In dates, as are the next two.</summary>
    public int AlphaLag { get; init; }

    public int RebalanceEvery { get; init; } = 1;

    public int RebalanceOffset { get; init; }

    /// <summary>Whether each asset has another's alpha.</summary>
    public bool IsPlacebo { get; init; }

    /// <summary>Its point on a sweep's axis of data sets; empty without one.</summary>
    public string Data { get; init; } = "";

    public int Budget => Iterations ?? DefaultBudgets.Current.For(this);

    /// <summary>With no time limit.</summary>
    public int DefaultBudget => Method == Method.Published ? DefaultBudgets.Current.Published : DefaultBudgets.Current.Certified;

    /// <summary>The gap within which a rebalance is optimal. The absolute part is the rounding of a variance.</summary>
    public double OptimalityTolerance => (RelativeTolerance * Lambda) + 1e-9;

    /// <summary>Whether the seed can change the result.</summary>
    public bool IsRandom =>
        Method == Method.Published || AlphaNoise > 0 || DropAssets > 0 || RiskNoise > 0 || IsPlacebo || RandomWindow is not null;

    /// <summary>A small budget still ends with the first portfolio that a larger one would pass through.</summary>
    public SearchBudget SearchBudget => new(Budget, Math.Max(Iterations ?? 0, DefaultBudget), 0.99e-4 * Lambda * (Gap ?? 0));

    public PublishedOptions Published => new(Entering, Start, StartLambda, TimeLimit);

    /// <summary>A difference in the objective, in basis points of return.</summary>
    public double ToBasisPoints(double difference) => 1e4 * difference / Lambda;
}
