using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files.DataSets;

/// <summary>The tables of a data set. The aliases include the names in the paper's own files.</summary>
internal static class Schemas
{
    public static readonly ColumnSpec Sector = new("sector", CellKind.Text, "gics sector", "sector name", "industry") { IsOptional = true, MostValues = InputLimits.Groups };
    public static readonly ColumnSpec Size = new("size_quintile", CellKind.Text, "mcap q", "market cap quintile", "cap quintile", "quintile") { IsOptional = true, MostValues = InputLimits.Groups };
    public static readonly ColumnSpec Beta = new("beta", CellKind.Number, "market beta") { IsOptional = true };
    public static readonly ColumnSpec Alpha = new("alpha", CellKind.Number, "alpha score", "expected return");
    public static readonly ColumnSpec BenchmarkWeight = new("benchmark_weight", CellKind.Number, "bench weight", "benchmark", "index weight", "bm weight") { IsOptional = true };
    public static readonly ColumnSpec Halt =
        new(Markets.CrossSection.HaltColumn, CellKind.Number) { IsOptional = true, MayBeEmpty = true, TakesFlags = true };
    public static readonly ColumnSpec Return = new("return", CellKind.Number, "returns", "ret", "total return", "four weekly return", "period return") { MayBeEmpty = true };
    public static readonly ColumnSpec SpecificVariance = new("specific_variance", CellKind.Number, "specific var", "idiosyncratic variance", "residual variance");
    public static readonly ColumnSpec Factor = new("factor", CellKind.Number) { MostValues = InputLimits.Factors };
    public static readonly ColumnSpec Row = new("row", CellKind.Text, "row index", "asset 1", "factor 1");
    public static readonly ColumnSpec Column = new("column", CellKind.Text, "column index", "col", "asset 2", "factor 2");
    public static readonly ColumnSpec Value = new("value", CellKind.Number, "covariance", "cov");
    public static readonly ColumnSpec Weight = new("weight", CellKind.Number, "weights", "portfolio weight", "wt", "allocation");

    public static readonly TableSchema Universe = new(
        [ColumnSpec.Date, ColumnSpec.Asset, Sector, Size, Beta, Alpha, BenchmarkWeight, Halt]);
    public static readonly TableSchema Returns = new([ColumnSpec.Date, ColumnSpec.Asset, Return]);
    public static readonly TableSchema Exposures = new([ColumnSpec.Date, ColumnSpec.Asset, SpecificVariance], Factor);
    public static readonly TableSchema FactorCovariance = new([ColumnSpec.Date, Row, Column, Value]);
    public static readonly TableSchema Covariance = new([Row, Column, Value]);
}
