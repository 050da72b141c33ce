using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

internal enum MissingRisk
{
    Error,
    Exclude,
}

/// <summary>The user's answers to what a file cannot tell by itself. Null means that it must be worked out.</summary>
internal sealed record ReadingOptions(DateOrder? DateOrder = null, DecimalMark? Decimal = null, string? Encoding = null, MissingRisk? MissingRisk = null)
{
    public static readonly ReadingOptions Default = new();

    /// <summary>The exchange's, by a name that <see cref="ExchangeDays"/> knows.</summary>
    public string? TimeZone { get; init; }

    public TableEdits Edits { get; init; } = TableEdits.None;

    /// <summary>Whether the table is one file of many, of which --where may leave some empty.</summary>
    public bool IsOneOfMany { get; init; }

    /// <summary>The column that identifies assets where a table has several, since the prices use it.</summary>
    public string? IdName { get; init; }

    /// <summary>Tables by name, which are read in place of any on disk.</summary>
    public IReadOnlyDictionary<string, byte[]>? InMemory { get; init; }

    public ReadingOptions Over(ReadingOptions fallback) =>
        new(DateOrder ?? fallback.DateOrder, Decimal ?? fallback.Decimal,
            Encoding ?? fallback.Encoding, MissingRisk ?? fallback.MissingRisk)
        {
            TimeZone = TimeZone ?? fallback.TimeZone,
            Edits = Edits.Over(fallback.Edits),
            InMemory = InMemory,
        };
}
