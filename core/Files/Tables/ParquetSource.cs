using Parquet;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from a Parquet file. Rows are numbered as the lines of the same table in CSV would be.</summary>
internal static class ParquetSource
{
    /// <summary>A few bytes can claim any number of rows, and a row group is read whole.</summary>
    private const long MostCellsInAGroup = 100_000_000;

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
        var (table, notes, line) = (new Table(path, layout, options, findings), new ParquetNotes(reader.CustomMetadata), 1);
        for (var number = 0; number < reader.RowGroupCount; number++)
        {
            using var group = reader.OpenRowGroupReader(number);
            var columns = await ReadColumns(group, fields, notes, table);
            for (var row = 0; row < group.RowCount; row++)
            {
                line++;
                if (table.Filter.Positions is [] || table.Filter.Keeps(position => columns[position].TextAt(row)))
                {
                    table.AddRow(line, () => Array.ForEach(table.UsedPositions, position => columns[position].AddTo(table, position, row)));
                }
            }
        }

        return table.Finish();
    }

    // By position, and only those that are used.
    private static async Task<ParquetColumn[]> ReadColumns(ParquetRowGroupReader group, DataField[] fields, ParquetNotes notes, Table table)
    {
        int[] positions = [.. table.UsedPositions.Union(table.Filter.Positions)];
        if (group.RowCount * positions.Length > MostCellsInAGroup)
        {
            throw new InputException(
                $"{table.Path}: a row group may have {MostCellsInAGroup:N0} cells at most. Write the file with smaller ones.");
        }

        var (columns, reader) = (new ParquetColumn[fields.Length], new ParquetColumns(group, notes));
        foreach (var position in positions)
        {
            columns[position] = await reader.Read(fields[position]);
            if (columns[position].Fault is { } fault)
            {
                var unused = table.Filter.Positions.Contains(position) ? null : table.LooseAt(position);
                (unused ?? throw new InputException($"{table.Path}: {fault}")).Fault = fault;
            }
        }

        return columns;
    }

    private static bool IsIndex(DataField field) => field.Name == "__index_level_0__";
}
