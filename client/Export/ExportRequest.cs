using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Client.Export;

internal enum ResultFormat
{
    Csv,
    Parquet,
}

internal sealed record ExportRequest(string Folder, bool WithWeights, ResultFormat Format = ResultFormat.Csv, bool WithAttribution = false)
{
    public ITableWriter Open(string name, OutputColumn[] columns, OutputFolder output) => Format == ResultFormat.Parquet
        ? new ParquetTableWriter(output.Create($"{name}.parquet"), columns)
        : new CsvWriter(output.Create($"{name}.csv"), columns);
}
