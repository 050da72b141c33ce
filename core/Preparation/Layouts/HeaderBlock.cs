using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>The rows of names above a wide table's first dated row, and which of its columns hold dates.</summary>
internal sealed class HeaderBlock
{
    private const int MostRows = 6;

    /// <summary>Whole numbers that move one way by so little are a spreadsheet's days, and no prices.</summary>
    private const int LongestStep = 100;

    private const int EnoughSteps = 5;

    private readonly string[][] _data;

    private HeaderBlock(Preview preview, int firstData)
    {
        (Path, _data) = (preview.Path, [.. preview.Rows.Skip(firstData).Where(row => !Preview.IsBlank(row))]);
        Line = 1 + Array.FindLastIndex(preview.Rows, firstData - 1, row => !Preview.IsBlank(row));
        var above = preview.Rows.Take(firstData).Where(row => !Preview.IsBlank(row) && !IsDatedNote(row)).TakeLast(MostRows).ToList();
        Width = above.Concat(_data).Max(row => row.Length);
        Rows = [.. above.Select(row => Enumerable.Range(0, Width).Select(position => FieldNames.Given(CellAt(row, position))).ToArray())];
        Start = Enumerable.Range(0, Width).FirstOrDefault(position => HasData(position) || Rows[^1][position].Length > 0);
    }

    public string Path { get; }

    /// <summary>From the top, all of one width, without the empty ones.</summary>
    public string[][] Rows { get; }

    /// <summary>The last line before the data that is not empty.</summary>
    public int Line { get; }

    public int Width { get; }

    /// <summary>The first column that is used. A sheet may leave a margin.</summary>
    public int Start { get; }

    /// <summary>Null when no dated row follows a row of names. A file that shows only its names, as Parquet does, has just those.</summary>
    public static HeaderBlock? Of(Preview preview)
    {
        var firstNames = Array.FindIndex(preview.Rows, row => row.Length > 1 && !Preview.IsBlank(row) && !IsDatedNote(row));
        var firstData = preview.Rows.Length == 1 ? 1 : Array.FindIndex(preview.Rows, firstNames + 1, IsDated);
        return firstNames >= 0 && firstData > 0 ? new HeaderBlock(preview, firstData) : null;
    }

    public static bool IsDate(string cell) =>
        cell.Any(char.IsAsciiDigit) && Enum.GetValues<DateOrder>().Any(order => DateText.Read(cell, order) is not null);

    public bool HasData(int position) => _data.Any(row => CellAt(row, position).Length > 0);

    /// <summary>Whether it has only words, as a column of remarks does.</summary>
    public bool HoldsWords(int position) =>
        _data.Select(row => CellAt(row, position)).Where(cell => !IsNothing(cell)).ToList() is [_, ..] cells
        && !cells.Exists(cell => cell.Any(char.IsDigit));

    /// <summary>By its cells where it has any, or else by its name.</summary>
    public bool HoldsDates(int position)
    {
        var cells = _data.Select(row => CellAt(row, position)).Where(cell => !IsNothing(cell));
        var isNamed = Rows.Any(row => FieldNames.IsOfDates(row[position]) || FieldNames.OwnerOfDates(row[position]) is not null);
        return cells.FirstOrDefault() is not { } first
            ? isNamed || _data.Any(row => ErrorCells.IsVendors(CellAt(row, position))) && !HasData(position + 1)
            : !IsFigure(first) ? IsDate(first) || (position == Start && DateText.ReadMonth(first) is not null)
            : isNamed || position == Start ? IsDate(first) || DateText.ReadMonth(first) is not null
            : IsDate(first) && AreDays([.. cells], IsFigure(CellAt(_data[0], Start)) ? EnoughSteps : 3 * EnoughSteps);
    }

    private static string CellAt(string[] row, int position) => position < row.Length ? row[position] : "";

    private static bool IsNothing(string cell) => NumberText.IsBlank(cell) || cell is ['#', ..] or "NaT" or "NaN" or "nan";

    private static bool IsFigure(string cell) => NumberText.Read(cell, DecimalMark.Point) is not null;

    // Such as "Start Date, 1/4/2010".
    private static bool IsDatedNote(string[] row) =>
        row.Where(cell => cell.Length > 0).ToList() is [var label, var date] && !IsDate(label) && !IsFigure(date) && IsDate(date);

    // A row of numeric ids has its first cell empty, and a row of serial dates does not.
    private static bool IsDated(string[] row) =>
        row.Length > 1 && row.FirstOrDefault(cell => !IsNothing(cell)) is { } first
            && (IsDate(first) || DateText.ReadMonth(first) is not null)
        && (!IsFigure(first) || row[0].Length > 0)
        && row.Count(cell => cell.Length > 0) > 1;

    private static bool AreDays(List<string> cells, int leastSteps)
    {
        var days = cells.ConvertAll(cell => DateText.Read(cell, DateOrder.YearFirst)?.DayNumber);
        var steps = days.Zip(days.Skip(1), (from, to) => to - from).ToList();
        return steps.Count >= leastSteps && (steps.TrueForAll(step => step > 0) || steps.TrueForAll(step => step < 0))
            && steps.Count(step => Math.Abs(step!.Value) > LongestStep) <= 1;
    }
}
