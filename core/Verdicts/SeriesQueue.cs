using System.Runtime.InteropServices;

namespace Portfolio.Core.Verdicts;

/// <summary>Series that wait in a stream, so that a large study need not hold them. All go in before the first comes out.</summary>
internal sealed class SeriesQueue(Stream stream)
{
    private bool _isReading;

    public void Enqueue(double[] series)
    {
        stream.Write(BitConverter.GetBytes(series.Length));
        stream.Write(MemoryMarshal.AsBytes(series.AsSpan()));
    }

    public double[] Dequeue()
    {
        if (!_isReading)
        {
            (stream.Position, _isReading) = (0, true);
        }

        Span<byte> length = stackalloc byte[sizeof(int)];
        stream.ReadExactly(length);
        var series = new double[BitConverter.ToInt32(length)];
        stream.ReadExactly(MemoryMarshal.AsBytes(series.AsSpan()));
        return series;
    }
}
