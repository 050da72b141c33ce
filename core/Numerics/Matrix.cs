using System.Runtime.CompilerServices;

namespace Portfolio.Core.Numerics;

/// <summary>A row-major matrix whose rows are padded with zeros for <see cref="Kernels"/>.</summary>
internal sealed class Matrix
{
    private double[] _values = [];

    public Matrix(int rows = 0, int columns = 0) => Reset(rows, columns);

    public int Rows { get; private set; }

    /// <summary>The padded length of a row.</summary>
    public int Stride { get; private set; }

    /// <summary>Every row, one after another.</summary>
    public Span<double> All => _values.AsSpan(0, Rows * Stride);

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values.AsSpan(row * Stride, Stride);
    }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _values[(row * Stride) + column];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Slice(int row, int start, int end) => _values.AsSpan((row * Stride) + start, end - start);

    /// <summary>target += scale × the first entries of a column.</summary>
    public void AddColumn(int column, double scale, Span<double> target)
    {
        var (values, stride) = (_values, Stride);
        for (int row = 0, at = column; row < target.Length; row++, at += stride)
        {
            target[row] += scale * values[at];
        }
    }

    /// <summary>target += the first entries of one column, less another's.</summary>
    public void AddColumnDifference(int column, int other, Span<double> target)
    {
        var (values, stride) = (_values, Stride);
        for (int row = 0, at = 0; row < target.Length; row++, at += stride)
        {
            target[row] += values[at + column] - values[at + other];
        }
    }

    /// <summary>Writes a column's first entries.</summary>
    public void SetColumn(int column, ReadOnlySpan<double> entries)
    {
        var (values, stride) = (_values, Stride);
        for (int row = 0, at = column; row < entries.Length; row++, at += stride)
        {
            values[at] = entries[row];
        }
    }

    /// <summary>A copy of some columns of the first rows.</summary>
    public Matrix Columns(int[] columns, int rows)
    {
        var copy = new Matrix(rows, columns.Length);
        for (var row = 0; row < rows; row++)
        {
            Kernels.Gather(this[row], columns, copy[row]);
        }

        return copy;
    }

    /// <summary>Takes this shape, with whatever finite values it held.</summary>
    public void Reshape(int rows, int columns)
    {
        (Rows, Stride) = (rows, Kernels.Pad(columns));
        _values = _values.Length >= rows * Stride ? _values : new double[rows * Stride];
    }

    /// <summary>Becomes a zero matrix of this shape, in the memory it has where that is enough.</summary>
    public void Reset(int rows, int columns)
    {
        (Rows, Stride) = (rows, Kernels.Pad(columns));
        Buffers.Reset(ref _values, rows * Stride);
    }
}
