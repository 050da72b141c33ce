using System.Runtime.Intrinsics;

namespace Portfolio.Core.Numerics;

/// <summary>The first <see cref="SeededRandom.NextNormal"/> of many assets at once: the same bits, several times as fast.</summary>
internal sealed class NormalDraws
{
    private ulong[] _keys = [];
    private int[] _waiting = [];
    private double[] _squares = [];

    /// <param name="stream">From <see cref="SeededRandom.StreamOf"/>.</param>
    /// <param name="assetKeys">Every asset's.</param>
    /// <param name="assets">Those to draw for.</param>
    /// <param name="result">Padded with zeros, which stay.</param>
    public void Write(ulong stream, ulong[] assetKeys, int[] assets, double[] result)
    {
        if (_squares.Length < result.Length)
        {
            (_keys, _waiting, _squares) = (new ulong[result.Length], new int[result.Length], new double[result.Length]);
        }

        _squares.AsSpan(assets.Length..result.Length).Fill(0.5);
        for (var i = 0; i < assets.Length; i++)
        {
            (_keys[i], _waiting[i]) = (SeededRandom.Mix(stream ^ assetKeys[assets[i]]), i);
        }

        for (var (waiting, rank) = (assets.Length, 1UL); waiting > 0; rank += 2)
        {
            waiting = DrawPoints(_waiting.AsSpan(0, waiting), rank, result);
        }

        for (var i = 0; i < result.Length; i += Kernels.Lanes)
        {
            var square = Kernels.Load(_squares, i);
            Kernels.Store(Kernels.Load(result, i) * Vector256.Sqrt(-2 * PortableMath.Log(square) / square), result, i);
        }
    }

    // Those outside the disc wait for the next round. A branch on that would be mispredicted.
    private int DrawPoints(Span<int> waiting, ulong rank, double[] firstCoordinates)
    {
        var (keys, squares, left) = (_keys, _squares, 0);
        foreach (var i in waiting)
        {
            var u = (2 * SeededRandom.UniformAt(keys[i], rank)) - 1;
            var v = (2 * SeededRandom.UniformAt(keys[i], rank + 1)) - 1;
            var square = (u * u) + (v * v);
            (firstCoordinates[i], squares[i], waiting[left]) = (u, square, i);
            left += (square > 0) & (square < 1) ? 0 : 1;
        }

        return left;
    }
}
