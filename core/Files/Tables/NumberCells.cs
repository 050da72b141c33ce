namespace Portfolio.Core.Files.Tables;

/// <summary>Reads one file's numbers. A cell such as 1,234 waits until the whole file has shown which decimal mark it uses.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="given">The mark that the user named, for when the file does not show it.</param>
/// <param name="findings">Takes the errors.</param>
internal sealed class NumberCells(string path, DecimalMark? given, Findings findings)
{
    private readonly List<(List<double> Column, int Row, double WithComma)> _undecided = [];
    private (string Text, int Line)? _pointSeen;
    private (string Text, int Line)? _commaSeen;
    private (string Text, int Line)? _firstUndecided;
    private bool _isCommaUndecided;

    /// <summary>Whether the file has shown that its mark is the point.</summary>
    public bool UsesPoint => _pointSeen is not null && _commaSeen is null;

    /// <summary>Once all of the file has been read.</summary>
    public DecimalMark Mark => _commaSeen is not null || (_pointSeen is null && given == DecimalMark.Comma) ? DecimalMark.Comma : DecimalMark.Point;

    public void Add(NumberColumn column, ReadOnlySpan<char> cell, int line)
    {
        if (UsesPoint && PlainNumber.TryRead(cell, out var value))
        {
            column.Values.Add(value);
        }
        else
        {
            AddSlowly(column, CellText.Clean(cell), line);
        }
    }

    /// <param name="favoursPoint">Whether 1.234 alone means what it would in an ordinary CSV file. Not so between semicolons.</param>
    public void Finish(bool favoursPoint)
    {
        if (_pointSeen is { } point && _commaSeen is { } comma)
        {
            findings.Error($"{path}, line {Math.Max(point.Line, comma.Line)}: the file mixes decimal marks: '{point.Text}' on line {point.Line} and '{comma.Text}' on line {comma.Line}.");
        }
        else if (Mark == DecimalMark.Comma)
        {
            _undecided.ForEach(cell => cell.Column[cell.Row] = cell.WithComma);
        }
        else if (_pointSeen is null && given is null && _firstUndecided is { } cell && (_isCommaUndecided || !favoursPoint))
        {
            findings.Error($"{path}, line {cell.Line}: '{cell.Text}' could have a decimal mark or a thousands separator, and no number in the file settles it. Say which mark it uses with --decimal point or comma.");
        }
    }

    private void AddSlowly(NumberColumn column, ReadOnlySpan<char> text, int line)
    {
        if (text.IsEmpty)
        {
            column.AddNonNumber(text, line);
            return;
        }

        double? withPoint = NumberText.Read(text, DecimalMark.Point), withComma = NumberText.Read(text, DecimalMark.Comma);
        if ((withPoint ?? withComma) is not { } value || !double.IsFinite(value))
        {
            column.AddNonNumber(text, line);
            return;
        }

        column.HasPercentSigns |= text.Contains('%');
        if (withComma is null)
        {
            _pointSeen ??= (text.ToString(), line);
        }
        else if (withPoint is null)
        {
            _commaSeen ??= (text.ToString(), line);
        }
        else if (withPoint != withComma)
        {
            _undecided.Add((column.Values, column.Values.Count, withComma.Value));
            _firstUndecided ??= (text.ToString(), line);
            _isCommaUndecided |= text.Contains(',');
        }

        column.Add(value, NumberText.CurrencyOf(text));
    }
}
