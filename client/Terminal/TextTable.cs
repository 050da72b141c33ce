namespace Portfolio.Client.Terminal;

/// <summary>Aligned columns of plain text, the same on a terminal and in a pipe. Nothing is wrapped or cut.</summary>
/// <param name="textColumns">How many leading columns are aligned left. The rest are figures.</param>
/// <param name="titles">The header.</param>
internal sealed class TextTable(int textColumns, params string[] titles)
{
    private readonly List<string[]> _rows = [titles];

    /// <summary>How many columns at the end are aligned left too.</summary>
    public int TrailingTextColumns { get; init; }

    public void Add(params string[] cells) => _rows.Add(Array.ConvertAll(cells, Streams.Printable));

    public void WriteTo(TextWriter output)
    {
        var widths = titles.Select((_, column) => _rows.Max(row => row[column].Length)).ToArray();
        foreach (var row in _rows)
        {
            var cells = row.Select((cell, column) => IsText(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }

    private bool IsText(int column) => column < textColumns || column >= titles.Length - TrailingTextColumns;
}
