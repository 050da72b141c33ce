namespace Portfolio.Core.Files.Tables;

/// <summary>Writes a table a cell at a time, left to right. Null is an empty cell.</summary>
internal interface ITableWriter
{
    ITableWriter Add(string? text);

    ITableWriter Add(double? number);

    ITableWriter Add(DateOnly date);

    void EndRow();

    /// <summary>Writes out what is still buffered. The stream stays open.</summary>
    void Finish();
}

/// <summary>A column to be written.</summary>
internal sealed record OutputColumn(string Name, CellKind Kind)
{
    public static OutputColumn Date { get; } = new("date", CellKind.Date);

    public static IEnumerable<OutputColumn> Texts(params IEnumerable<string> names) => names.Select(name => new OutputColumn(name, CellKind.Text));

    public static IEnumerable<OutputColumn> Numbers(params IEnumerable<string> names) => names.Select(name => new OutputColumn(name, CellKind.Number));
}
