using System.Collections;
using Parquet;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>Writes a table as Parquet, a row group at a time. Every column may hold nulls, and empty text is null.</summary>
internal sealed class ParquetTableWriter : ITableWriter
{
    private const int CellsInAGroup = 1 << 20;

    private readonly DataField[] _fields;
    private readonly IList[] _columns;
    private readonly ParquetWriter _writer;
    private int _position;

    public ParquetTableWriter(Stream stream, IReadOnlyList<OutputColumn> columns)
    {
        _fields = [.. columns.Select(column => column.Kind switch
        {
            CellKind.Text => new DataField<string>(column.Name),
            CellKind.Number => new DataField<double?>(column.Name),
            _ => (DataField)new DataField<DateOnly?>(column.Name),
        })];
        _columns = [.. columns.Select(column => column.Kind switch
        {
            CellKind.Text => new List<string?>(),
            CellKind.Number => new List<double?>(),
            _ => (IList)new List<DateOnly?>(),
        })];
        _writer = Task.Run(() => ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream)).GetAwaiter().GetResult();
    }

    public ITableWriter Add(string? text) => Append(string.IsNullOrEmpty(text) ? null : text);

    public ITableWriter Add(double? number) => Append(number + 0.0);

    public ITableWriter Add(DateOnly date) => Append<DateOnly?>(date);

    public void EndRow()
    {
        _position = 0;
        if (_columns[0].Count * _columns.Length >= CellsInAGroup)
        {
            Task.Run(WriteGroup).GetAwaiter().GetResult();
        }
    }

    public void Finish() => Task.Run(async () =>
    {
        await (_columns[0].Count > 0 ? WriteGroup() : Task.CompletedTask);
        await _writer.DisposeAsync();
    }).GetAwaiter().GetResult();

    private ParquetTableWriter Append<T>(T value)
    {
        ((List<T>)_columns[_position++]).Add(value);
        return this;
    }

    private async Task WriteGroup()
    {
        using var group = _writer.CreateRowGroup();
        foreach (var (field, column) in _fields.Zip(_columns))
        {
            await (column switch
            {
                List<double?> numbers => group.WriteAsync<double>(field, numbers.ToArray().AsMemory()),
                List<DateOnly?> dates => group.WriteAsync<DateOnly>(field, dates.ToArray().AsMemory()),
                _ => group.WriteAsync(field, (List<string?>)column),
            });
            column.Clear();
        }
    }
}
