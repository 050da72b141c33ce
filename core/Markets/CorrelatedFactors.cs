using Portfolio.Core.Numerics;

namespace Portfolio.Core.Markets;

/// <summary>One date's factors, as a data set's files have them.</summary>
/// <param name="Exposures">A row for each factor.</param>
/// <param name="Covariance">Of the factors, annual.</param>
internal sealed record CorrelatedFactors(Matrix Exposures, Matrix Covariance);

/// <summary>What a prepared market's files need beyond its risk models, in which correlated factors are mixed.</summary>
/// <param name="Names">Of the factors.</param>
/// <param name="ByDate">Null when they are uncorrelated.</param>
internal sealed record EstimatedFactors(IReadOnlyList<string> Names, CorrelatedFactors[]? ByDate);
