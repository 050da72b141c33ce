using System.Buffers;
using System.Globalization;
using System.Text;

namespace Portfolio.Core.Files.Tables;

/// <summary>UTF-8 CSV with the same bytes on every system. Numbers round-trip, and text cannot become a formula.</summary>
internal sealed class CsvWriter : ITableWriter
{
    private const int FlushAt = 1 << 16;
    private const double LeastWithExponent = 1e15;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    private readonly Stream _stream;
    private readonly ArrayBufferWriter<byte> _buffer = new(2 * FlushAt);
    private bool _isInRow;

    public CsvWriter(Stream stream, IEnumerable<OutputColumn> columns)
    {
        _stream = stream;
        foreach (var column in columns)
        {
            Add(column.Name);
        }

        EndRow();
    }

    public ITableWriter Add(string? text)
    {
        Separate();
        var guarded = CellText.Guard(text ?? "");
        Encoding.UTF8.GetBytes(guarded.AsSpan().ContainsAny(NeedQuotes) ? $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : guarded, _buffer);
        return this;
    }

    public ITableWriter Add(double? number)
    {
        Separate();
        if (number is not { } value)
        {
            return this;
        }

        // Many cells are whole, and are much quicker to write as integers. That also turns −0 into 0.
        return Math.Abs(value) < LeastWithExponent && value == (long)value ? Format((long)value, "") : Format(value, "");
    }

    public ITableWriter Add(DateOnly date)
    {
        Separate();
        return Format(date, "O");
    }

    public void EndRow()
    {
        _buffer.Write("\n"u8);
        _isInRow = false;
        if (_buffer.WrittenCount >= FlushAt)
        {
            Finish();
        }
    }

    public void Finish()
    {
        _stream.Write(_buffer.WrittenSpan);
        _buffer.ResetWrittenCount();
    }

    private void Separate()
    {
        _buffer.Write(_isInRow ? ","u8 : []);
        _isInRow = true;
    }

    private CsvWriter Format<T>(T value, ReadOnlySpan<char> format)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(_buffer.GetSpan(32), out var length, format, CultureInfo.InvariantCulture);
        _buffer.Advance(length);
        return this;
    }
}
