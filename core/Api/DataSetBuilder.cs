using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;

namespace Portfolio.Core;

/// <summary>Makes a <see cref="DataSet"/> from values in memory, with the same checks and the same results as files would have.</summary>
public sealed class DataSetBuilder
{
    private readonly string[] _factors;
    private readonly MemoryTables _tables = new();

    /// <param name="factors">The names of the risk model's factors. None for full matrices, or for specific risk alone.</param>
    public DataSetBuilder(params IEnumerable<string> factors) => _factors = [.. factors];

    /// <summary>Puts an asset in a date's universe.</summary>
    /// <exception cref="InputException">It has not one exposure for each factor.</exception>
    public DataSetBuilder Add(Observation observation)
    {
        ArgumentNullException.ThrowIfNull(observation);
        var (date, asset) = (Text.Of(observation.Date), observation.Asset);
        if (observation.Exposures.Count != _factors.Length)
        {
            throw new InputException($"{Text.Quote(asset)} on {date} has {Text.Count(observation.Exposures.Count, "exposure")}, "
                + $"and the data set has {Text.Count(_factors.Length, "factor")}.");
        }

        _tables.Add(
            MemoryTables.Universe,
            ("date", date),
            ("asset", asset),
            (Schemas.Alpha.Name, observation.Alpha),
            (Schemas.BenchmarkWeight.Name, observation.BenchmarkWeight),
            (Schemas.Sector.Name, observation.Sector),
            (Schemas.Size.Name, observation.SizeQuintile),
            (Schemas.Beta.Name, observation.Beta));
        if (observation.SpecificVariance is not null || _factors.Length > 0)
        {
            var exposures = _factors.Zip(observation.Exposures, (factor, exposure) => (factor, (object?)exposure));
            _tables.Add(
                MemoryTables.Exposures,
                [("date", date), ("asset", asset), (Schemas.SpecificVariance.Name, observation.SpecificVariance), .. exposures]);
        }

        return this;
    }

    /// <summary>Gives what an asset earned over the period that ends on a date, as a fraction.</summary>
    public DataSetBuilder AddReturn(DateOnly endOfPeriod, string asset, double value)
    {
        _tables.Add(MemoryTables.Returns, ("date", Text.Of(endOfPeriod)), ("asset", asset), (Schemas.Return.Name, value));
        return this;
    }

    /// <summary>Gives the factors' annualised covariance on a date. Without any, they are uncorrelated and have a variance of 1.</summary>
    /// <exception cref="InputException">It has not a row and a column for each factor.</exception>
    public DataSetBuilder AddFactorCovariance(DateOnly date, double[,] covariance) =>
        AddMatrix(MemoryTables.FactorCovariance, date, _factors, covariance);

    /// <summary>Gives the annualised covariance of a date's assets, in place of factors and specific variances.</summary>
    /// <exception cref="InputException">It has not a row and a column for each asset.</exception>
    public DataSetBuilder AddCovariance(DateOnly date, IReadOnlyList<string> assets, double[,] covariance) =>
        AddMatrix(MemoryTables.CovarianceOn(date), date, assets, covariance);

    /// <summary>Checks all that was added. A message's line 2 is the first value that was added to that table.</summary>
    /// <exception cref="InputException">The values have errors.</exception>
    public DataSet Build()
    {
        var (findings, (layout, files)) = (new Findings(), _tables.AsFiles());
        var options = ReadingOptions.Default with { Decimal = DecimalMark.Point, InMemory = files };
        var market = DataSetReader.Read(layout, options, findings, new ColumnRequest(KeepsFurther: true));
        findings.ThrowIfErrors();
        return new DataSet(market!, findings.Notices);
    }

    private DataSetBuilder AddMatrix(string table, DateOnly date, IReadOnlyList<string> names, double[,] matrix)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.GetLength(0) != names.Count || matrix.GetLength(1) != names.Count)
        {
            throw new InputException($"The covariance of {Text.Of(date)} is {matrix.GetLength(0)} by {matrix.GetLength(1)}, "
                + $"and must be {names.Count} by {names.Count}.");
        }

        (string, object?)[] dated = table == MemoryTables.FactorCovariance ? [("date", Text.Of(date))] : [];
        for (var row = 0; row < names.Count; row++)
        {
            for (var column = 0; column < names.Count; column++)
            {
                _tables.Add(table, [.. dated, ("row", names[row]), ("column", names[column]), ("value", matrix[row, column])]);
            }
        }

        return this;
    }
}
