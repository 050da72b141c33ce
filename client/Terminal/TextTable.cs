namespace Portfolio.Client.Terminal;

/// <summary>Aligned columns of plain text, the same on a terminal and in a pipe. Nothing is wrapped or cut.</summary>
/// <param name="textColumns">How many leading columns are aligned left. The rest are figures.</param>
/// <param name="titles">The header.</param>
internal sealed class TextTable(int textColumns, params string[] titles)
{
    private readonly List<string[]> _rows = [titles];

    public void Add(params string[] cells) => _rows.Add(Array.ConvertAll(cells, Streams.Printable));

    public void WriteTo(TextWriter output)
    {
        var widths = titles.Select((_, column) => _rows.Max(row => row[column].Length)).ToArray();
        foreach (var row in _rows)
        {
            output.WriteLine(string.Join("  ", row.Select((cell, column) => column < textColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))).TrimEnd());
        }
    }
}
