using Portfolio.Core.Markets;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation.Estimators;

/// <summary>One date's risk.</summary>
/// <param name="Risk">As the optimiser takes it.</param>
/// <param name="Correlated">As it is written, where its factors have a covariance.</param>
internal sealed record RiskEstimate(RiskModel Risk, CorrelatedFactors? Correlated = null);

/// <summary>A way from what is known on a date to a risk model. It may be called on several threads.</summary>
internal interface IRiskEstimator
{
    /// <summary>None for full matrices.</summary>
    IReadOnlyList<string> FactorNames { get; }

    RiskEstimate Estimate(KnownData known);
}
