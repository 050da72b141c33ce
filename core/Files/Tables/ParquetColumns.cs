using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>One row group's cells of one column.</summary>
/// <param name="TextAt">A row's cell as text, which is empty for a null.</param>
/// <param name="AddTo">Adds a row's cell to a table, at a position.</param>
internal sealed record ParquetColumn(Func<int, string> TextAt, Action<Table, int, int> AddTo)
{
    /// <summary>Why its cells are all given as empty.</summary>
    public string? Fault { get; init; }
}

/// <summary>Reads the columns of a row group, of each type that holds text, numbers or dates.</summary>
internal sealed class ParquetColumns(ParquetRowGroupReader group, ParquetNotes notes)
{
    private const int DateLength = 10;

    public Task<ParquetColumn> Read(DataField field) => (field.IsArray ? typeof(Array) : field.ClrType) switch
    {
        var type when type == typeof(double) =>
            Cells<double>(field, value => Text.Of(value), (table, position, value) => table.Add(position, value)),
        var type when type == typeof(ReadOnlyMemory<char>) => Cells<ReadOnlyMemory<char>>(field, text => text.ToString(), AddText),
        var type when type == typeof(DateTime) || type == typeof(DateOnly) => Timestamps(field),
        var type when type == typeof(bool) => Words<bool>(field, isSet => isSet ? "true" : "false"),
        var type when type == typeof(long) && notes.PeriodsOf(field.Name) is { } frequency => Periods(field, frequency),
        var type when type == typeof(float) => Figures<float>(field),
        var type when type == typeof(decimal) => Figures<decimal>(field),
        var type when type == typeof(long) => Figures<long>(field),
        var type when type == typeof(int) => Figures<int>(field),
        var type when type == typeof(short) => Figures<short>(field),
        var type when type == typeof(sbyte) => Figures<sbyte>(field),
        var type when type == typeof(ulong) => Figures<ulong>(field),
        var type when type == typeof(uint) => Figures<uint>(field),
        var type when type == typeof(ushort) => Figures<ushort>(field),
        var type when type == typeof(byte) => Figures<byte>(field),
        var type => Unreadable(field, $"{type.Name} values, where text, numbers or dates are needed."),
    };

    private static Task<ParquetColumn> Unreadable(DataField field, string content) => Task.FromResult(
        new ParquetColumn(_ => "", (table, position, _) => table.Add(position, ""))
        {
            Fault = $"the column {Text.Quote(field.Name)} holds {content}",
        });

    // Parquet has no formulas to guard against, so a leading apostrophe is part of the text.
    private static void AddText(Table table, int position, ReadOnlyMemory<char> text) =>
        table.Add(position, text.Span is ['\'', ..] ? CellText.Guard(text.ToString()) : text.Span);

    // The library decodes deltas only as whole numbers, so a column of dates is asked for as the numbers that it is stored as.
    private static DataField As<T>(DataField field) =>
        new ParquetSchema(new DataField(field.Name, typeof(T), field.IsNullable)).DataFields[0];

    private Task<ParquetColumn> Timestamps(DataField field)
    {
        var timestamps = new ParquetTimestamps(field, notes);
        return field.SchemaElement!.Type switch
        {
            Parquet.Meta.Type.INT32 => Times<int>(As<int>(field), days => timestamps.Spell(DateTime.UnixEpoch.AddDays(days))),
            Parquet.Meta.Type.INT64 => Times<long>(As<long>(field), timestamps.Spell),
            _ => Times<DateTime>(field, timestamps.Spell),
        };
    }

    private Task<ParquetColumn> Times<T>(DataField field, Func<T, string> spell)
        where T : struct => Cells<T>(field, time => spell(time)[..DateLength], (table, position, time) =>
    {
        var isDate = table.Header.SpecAt(position)!.Kind == CellKind.Date;
        table.Add(position, isDate ? spell(time) : spell(time).AsSpan(0, DateLength));
    });

    private Task<ParquetColumn> Periods(DataField field, string frequency) => PandasPeriods.LastDays(frequency) is { } lastDay
        ? Words<long>(field, count => Text.Of(lastDay(checked((int)count))))
        : Unreadable(field, $"pandas' periods of {Text.Quote(frequency)}. Save them as dates, with to_timestamp(how='end').");

    private Task<ParquetColumn> Words<T>(DataField field, Func<T, string> spell)
        where T : struct => Cells(field, spell, (table, position, value) => table.Add(position, spell(value)));

    // Through their shortest text, so that a single-precision 0.1 is 0.1 and a long id keeps every digit.
    private Task<ParquetColumn> Figures<T>(DataField field)
        where T : struct, IFormattable
    {
        return Cells<T>(field, Spell, (table, position, value) => table.AddFigure(position, Spell(value)));

        static string Spell(T value) => value.ToString(null, CultureInfo.InvariantCulture);
    }

    private async Task<ParquetColumn> Cells<T>(DataField field, Func<T, string> spell, Action<Table, int, T> add)
        where T : struct
    {
        var (values, present) = (new T[group.RowCount], field.MaxDefinitionLevel > 0 ? new int[group.RowCount] : null);
        await group.ReadRawAsync<T>(field, values, present is null ? (Memory<int>?)null : present.AsMemory(), null);

        // Nulls take no room among the values, so each is moved to its row.
        var next = present?.Count(level => level > 0) ?? 0;
        for (var row = values.Length - 1; next > 0; row--)
        {
            values[row] = present![row] > 0 ? values[--next] : default;
        }

        return new ParquetColumn(row => present?[row] == 0 ? "" : spell(values[row]), (table, position, row) =>
        {
            if (present?[row] == 0)
            {
                table.Add(position, "");
            }
            else
            {
                add(table, position, values[row]);
            }
        });
    }
}
