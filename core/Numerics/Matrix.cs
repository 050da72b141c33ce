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

    /// <summary>Becomes a zero matrix of this shape, in the memory it has where that is enough.</summary>
    public void Reset(int rows, int columns)
    {
        (Rows, Stride) = (rows, Kernels.Pad(columns));
        Buffers.Reset(ref _values, rows * Stride);
    }
}
