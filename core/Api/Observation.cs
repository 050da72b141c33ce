namespace Portfolio.Core;

/// <summary>What is known of one asset on one date. Each value is given for all observations of a data set, or for none.</summary>
/// <param name="date">The date.</param>
/// <param name="asset">The asset's id.</param>
public sealed class Observation(DateOnly date, string asset)
{
    /// <summary>The date.</summary>
    public DateOnly Date => date;

    /// <summary>The asset's id.</summary>
    public string Asset => asset;

    /// <summary>The expected return over one period.</summary>
    public double? Alpha { get; init; }

    /// <summary>Its weight in the benchmark.</summary>
    public double? BenchmarkWeight { get; init; }

    /// <summary>Its sector.</summary>
    public string? Sector { get; init; }

    /// <summary>Its group by size.</summary>
    public string? SizeQuintile { get; init; }

    /// <summary>Its beta.</summary>
    public double? Beta { get; init; }

    /// <summary>To each of the builder's factors, in their order.</summary>
    public IReadOnlyList<double> Exposures { get; init; } = [];

    /// <summary>Annualised. Null when risk is given as full matrices.</summary>
    public double? SpecificVariance { get; init; }
}
