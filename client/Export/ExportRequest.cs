namespace Portfolio.Client.Export;

internal enum ResultFormat
{
    Csv,
    Parquet,
}

internal sealed record ExportRequest(string Folder, bool WithWeights, ResultFormat Format = ResultFormat.Csv, bool WithAttribution = false);
