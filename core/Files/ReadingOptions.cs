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

    public ReadingOptions Over(ReadingOptions fallback) =>
        new(DateOrder ?? fallback.DateOrder, Decimal ?? fallback.Decimal, Encoding ?? fallback.Encoding, MissingRisk ?? fallback.MissingRisk);
}
