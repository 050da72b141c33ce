using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from a Parquet file. Rows are numbered as the lines of the same table in CSV would be.</summary>
internal static class ParquetSource
{
    /// <summary>A few bytes can claim any number of rows, and a row group is read whole.</summary>
    private const long MostCellsInAGroup = 100_000_000;

    private const int DateLength = 10;

    private delegate void CellReader(Table table, int position, int row);

    public static Table Read(InputFile input, TableSchema[] schemas, Recogniser? recognise, ReadingOptions options, Findings findings)
    {
        var path = input.Path;
        using var file = input.OpenSeekable();
        try
        {
            return Task.Run(() => Read(file, path, schemas, recognise, options, findings)).GetAwaiter().GetResult();
        }
        catch (Exception problem) when (problem is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{path}: the file cannot be read as Parquet. It may be damaged or cut short. {problem.Message}", problem);
        }
    }

    private static async Task<Table> Read(
        Stream file, string path, TableSchema[] schemas, Recogniser? recognise, ReadingOptions options, Findings findings)
    {
        await using var reader = await ParquetReader.CreateAsync(file, new ParquetOptions { TreatByteArrayAsString = true });
        // pandas gives an index that has no name one of its own.
        var fields = reader.Schema.Fields.OfType<DataField>().OrderByDescending(IsIndex).ToArray();
        var names = Array.ConvertAll(fields, field => IsIndex(field) ? "" : field.Name);
        var layout = recognise?.Invoke(Preview.Of(path, [names], options))
            ?? new Layout(Header.Find<int>(path, schemas, [(names, 1, 0)], options.Edits).Header, 1);
        var table = new Table(path, layout, options, findings);
        for (var number = 0; number < reader.RowGroupCount; number++)
        {
            using var group = reader.OpenRowGroupReader(number);
            if (group.RowCount * table.UsedPositions.Length > MostCellsInAGroup)
            {
                throw new InputException($"{path}: a row group may have {MostCellsInAGroup:N0} cells at most. Write the file with smaller ones.");
            }

            var columns = new List<(int Position, CellReader Read)>();
            foreach (var position in table.UsedPositions)
            {
                columns.Add((position, await ReadColumn(group, fields[position], table.LooseAt(position), path, reader.CustomMetadata)));
            }

            for (var row = 0; row < group.RowCount; row++)
            {
                table.AddRow(table.RowCount + 2, () => columns.ForEach(column => column.Read(table, column.Position, row)));
            }
        }

        return table.Finish();
    }

    private static bool IsIndex(DataField field) => field.Name == "__index_level_0__";

    private static Task<CellReader> ReadColumn(
        ParquetRowGroupReader group, DataField field, LooseColumn? loose, string path, Dictionary<string, string> metadata)
    {
        var type = field.IsArray ? typeof(Array) : field.ClrType;
        return type == typeof(double) ? Cells<double>(group, field, (table, position, value) => table.Add(position, value))
            : type == typeof(ReadOnlyMemory<char>) ? Cells<ReadOnlyMemory<char>>(group, field, AddText)
            : type == typeof(DateTime) ? Timestamps(new ParquetTimestamps(field, metadata))
            : type == typeof(bool) ? Cells<bool>(group, field, (table, position, isSet) => table.Add(position, isSet ? "true" : "false"))
            : type == typeof(DateOnly) ? Cells<DateOnly>(group, field, (table, position, date) => table.Add(position, Text.Of(date)))
            // Through their shortest text, so that a single-precision 0.1 is 0.1 and a long id keeps every digit.
            : type == typeof(float) ? AsText<float>() : type == typeof(decimal) ? AsText<decimal>()
            : type == typeof(long) ? AsText<long>() : type == typeof(int) ? AsText<int>() : type == typeof(short) ? AsText<short>() : type == typeof(sbyte) ? AsText<sbyte>()
            : type == typeof(ulong) ? AsText<ulong>() : type == typeof(uint) ? AsText<uint>() : type == typeof(ushort) ? AsText<ushort>() : type == typeof(byte) ? AsText<byte>()
            : Unreadable($"the column {Text.Quote(field.Name)} holds {type.Name} values, where text, numbers or dates are needed.");

        Task<CellReader> Unreadable(string fault)
        {
            (loose ?? throw new InputException($"{path}: {fault}")).Fault = fault;
            return Task.FromResult<CellReader>((table, position, _) => table.Add(position, ""));
        }

        Task<CellReader> AsText<T>()
            where T : struct, IFormattable => Cells<T>(group, field, (table, position, value) => table.AddFigure(position, value.ToString(null, CultureInfo.InvariantCulture)));

        Task<CellReader> Timestamps(ParquetTimestamps timestamps) => Cells<DateTime>(group, field, (table, position, time) =>
            table.Add(
                position,
                table.Header.SpecAt(position)!.Kind == CellKind.Date
                ? timestamps.Spell(time)
                : timestamps.Spell(time).AsSpan(0, DateLength)));
    }

    // Parquet has no formulas to guard against, so a leading apostrophe is part of the text.
    private static void AddText(Table table, int position, ReadOnlyMemory<char> text) => table.Add(position, text.Span is ['\'', ..] ? CellText.Guard(text.ToString()) : text.Span);

    // Rows must be asked for in order, since nulls take no room among the values.
    private static async Task<CellReader> Cells<T>(ParquetRowGroupReader group, DataField field, Action<Table, int, T> add)
        where T : struct
    {
        var (values, present, next) = (new T[group.RowCount], field.MaxDefinitionLevel > 0 ? new int[group.RowCount] : null, 0);
        await group.ReadRawAsync<T>(field, values, present is null ? (Memory<int>?)null : present.AsMemory(), null);
        return (table, position, row) =>
        {
            if (present?[row] == 0)
            {
                table.Add(position, "");
            }
            else
            {
                add(table, position, values[next++]);
            }
        };
    }
}
