using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files.DataSets;

/// <summary>quality.csv: every warning that a data set was prepared with.</summary>
internal static class QualityFile
{
    public const string Name = "quality.csv";

    private const string Note = "note";
    private const int MostNotes = 60;
    private const int LinesInAReport = 40;
    private const int LongestMessage = 1000;

    private static readonly ColumnSpec Kind = new("kind", CellKind.Text) { MostValues = 100 };
    private static readonly ColumnSpec Asset = ColumnSpec.Asset with { MayBeEmpty = true, MostValues = int.MaxValue };
    private static readonly ColumnSpec Date = ColumnSpec.Date with { MayBeEmpty = true, MostValues = int.MaxValue };
    private static readonly ColumnSpec Size = new("size", CellKind.Number) { MayBeEmpty = true };
    private static readonly ColumnSpec Message =
        new("message", CellKind.Text) { MostLength = InputLimits.LineLength, MostValues = int.MaxValue };
    private static readonly TableSchema Schema = new([Kind, Asset, Date, Size, Message]);

    /// <summary>The rows for what was found. Files are named without their folders, so that the bytes are the same anywhere.</summary>
    public static List<Flaw> RowsOf(Findings findings, IEnumerable<string> inputs)
    {
        var paths = inputs.Select(path => (Given: path, Name: Path.GetFileName(Path.TrimEndingDirectorySeparator(path))))
            .Where(path => path.Name is not ("" or "." or "..") && Path.TrimEndingDirectorySeparator(path.Given) != path.Name)
            .OrderByDescending(path => path.Given.Length).ToList();
        var rows = findings.Notes.Select(note => new Flaw(Note, "", null, 0, note))
            .Concat(Flaw.ByKind(findings.Flaws).SelectMany(kind => kind));
        return [.. rows.Select(row => row with
        {
            Size = Text.Round(row.Size, 4),
            Message = paths.Aggregate(row.Message,
                (text, path) => text.Replace(Path.TrimEndingDirectorySeparator(path.Given), path.Name, StringComparison.Ordinal)),
        })];
    }

    public static void Write(IEnumerable<Flaw> rows, Stream stream)
    {
        var table = new CsvWriter(stream, Schema.Columns.Select(spec => new OutputColumn(spec.Name, spec.Kind)));
        foreach (var row in rows)
        {
            table.Add(row.Kind).Add(row.Asset).Add(row.Date is { } date ? Text.Of(date) : "")
                .Add(row.Kind == Note ? null : row.Size).Add(row.Message).EndRow();
        }

        table.Finish();
    }

    /// <summary>A team's own file of that name, such as a quality signal, has another header.</summary>
    public static bool IsAt(string path)
    {
        var isOurs = false;
        if (File.Exists(path))
        {
            new Findings().Attempt(() => TableFile.Read(InputFile.OnDisk(path), [], ReadingOptions.Default, new Findings(), preview =>
            {
                isOurs = preview.Find(Schema) is not null;
                throw new InputException("Only its header is wanted.");
            }));
        }

        return isOurs;
    }

    /// <summary>Null when the data set has no such file.</summary>
    public static List<Flaw>? Read(string folder, ReadingOptions options, Findings findings)
    {
        var path = Path.Combine(folder, Name);
        if (!IsAt(path))
        {
            return null;
        }

        var table = TableFile.Read(InputFile.OnDisk(path), [Schema], options with { Edits = TableEdits.None }, findings,
            preview => preview.Find(Schema) is { } layout ? layout with { MayBeEmpty = true } : null);
        return [.. Enumerable.Range(0, table.RowCount).Select(row => new Flaw(
            table.Texts(Kind)[row], table.Texts(Asset)[row], table.Texts(Date).DateAt(row),
                double.IsNaN(table.Numbers(Size)[row]) ? 0 : table.Numbers(Size)[row],
            table.Texts(Message)[row]))];
    }

    /// <summary>The notes and the worst of each kind, in a size that a stored study can carry.</summary>
    public static string[] Digest(IReadOnlyList<Flaw> rows) =>
    [
        .. rows.Where(row => row.Kind == Note).Take(MostNotes).Select(row => row.Message)
            .Concat(Flaw.Digest(rows.Where(row => row.Kind != Note), LinesInAReport))
            .Select(line => line.Length <= LongestMessage ? line : $"{line[..LongestMessage]}..."),
    ];

    /// <summary>Reports them as they were when the data set was prepared.</summary>
    public static void Replay(IEnumerable<Flaw> rows, Findings findings)
    {
        foreach (var row in rows)
        {
            if (row.Kind == Note)
            {
                findings.Notice(row.Message);
            }
            else
            {
                findings.Add(row);
            }
        }
    }
}
