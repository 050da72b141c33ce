namespace Portfolio.Client.Export;

internal enum ResultFormat
{
    Csv,
    Parquet,
}

internal sealed record ExportRequest(string Folder, bool WithWeights, ResultFormat Format = ResultFormat.Csv, bool WithAttribution = false)
{
    /// <summary>Whether to unseal its project's held-out periods first.</summary>
    public bool Reveals { get; init; }

    public bool WithPeriods { get; init; } = true;
}
