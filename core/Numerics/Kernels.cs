using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Portfolio.Core.Numerics;

/// <summary>SIMD loops over spans whose length is a multiple of <see cref="Lanes"/>, padded with zeros.</summary>
/// <remarks>
/// A scenario may resume on another machine, so results must not depend on the processor. Every loop therefore has
/// four lanes whatever the hardware offers, adds them in one fixed order, and never fuses a multiply with an add.
/// </remarks>
internal static class Kernels
{
    public const int Lanes = 4;

    private const int BitsInMask = 64;

    /// <summary>The least multiple of <see cref="Lanes"/> that holds <paramref name="length"/> values.</summary>
    public static int Pad(int length) => (length + Lanes - 1) & -Lanes;

    /// <summary>The start of the vector that holds <paramref name="index"/>.</summary>
    public static int AlignDown(int index) => index & -Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector256<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(double[] values, int index) => Vector256.LoadUnsafe(ref Block(values, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector256<double> vector, double[] values, int index) => vector.StoreUnsafe(ref Block(values, index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Clamp(Vector256<double> value, Vector256<double> low, Vector256<double> high) =>
        Vector256.MinNative(Vector256.MaxNative(value, low), high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> vector)
    {
        var halves = vector.GetLower() + vector.GetUpper();
        return halves[0] + halves[1];
    }

    public static double Total(double[] x)
    {
        var total = Vector256<double>.Zero;
        foreach (var vector in Vectors(x))
        {
            total += vector;
        }

        return Sum(total);
    }

    /// <summary>x'y over the length of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref var left = ref First(x, x.Length);
        ref var right = ref First(y, x.Length);
        Vector256<double> even = Vector256<double>.Zero, odd = Vector256<double>.Zero;
        nuint i = 0, length = (nuint)x.Length;
        for (; i + (2 * Lanes) <= length; i += 2 * Lanes)
        {
            even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
            odd += Vector256.LoadUnsafe(ref left, i + Lanes) * Vector256.LoadUnsafe(ref right, i + Lanes);
        }

        if (i < length)
        {
            even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
        }

        return Sum(even + odd);
    }

    /// <summary>x times each of four consecutive rows, reading x once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double A, double B, double C, double D) FourDots(ReadOnlySpan<double> x, Matrix rows, int first)
    {
        ref double left = ref First(x, x.Length), a = ref First(rows[first], x.Length), b = ref First(rows[first + 1], x.Length);
        ref double c = ref First(rows[first + 2], x.Length), d = ref First(rows[first + 3], x.Length);
        Vector256<double> sumA = default, sumB = default, sumC = default, sumD = default;
        for (nuint i = 0; i < (nuint)x.Length; i += Lanes)
        {
            var shared = Vector256.LoadUnsafe(ref left, i);
            sumA += shared * Vector256.LoadUnsafe(ref a, i);
            sumB += shared * Vector256.LoadUnsafe(ref b, i);
            sumC += shared * Vector256.LoadUnsafe(ref c, i);
            sumD += shared * Vector256.LoadUnsafe(ref d, i);
        }

        return (Sum(sumA), Sum(sumB), Sum(sumC), Sum(sumD));
    }

    /// <summary>target += scale·x, over the length of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> x)
    {
        ref var sum = ref First(target, target.Length);
        ref var source = ref First(x, target.Length);
        for (nuint i = 0; i < (nuint)target.Length; i += Lanes)
        {
            (Vector256.LoadUnsafe(ref sum, i) + (Vector256.LoadUnsafe(ref source, i) * scale)).StoreUnsafe(ref sum, i);
        }
    }

    /// <summary>target += Σ scales[r]·rows[firstRow + r], skipping zero scales. Four rows a pass quarter the traffic on the target.</summary>
    public static void AddCombination(Span<double> target, ReadOnlySpan<double> scales, Matrix rows, int firstRow = 0)
    {
        if (scales.IsEmpty)
        {
            return;
        }

        var stride = rows.Stride;
        ref var sum = ref First(target, target.Length);
        ref var first = ref MemoryMarshal.GetReference(
            rows.All.Slice(firstRow * stride, ((scales.Length - 1) * stride) + Pad(target.Length)));
        for (var start = 0; start < scales.Length; start += BitsInMask)
        {
            var some = scales[start..Math.Min(start + BitsInMask, scales.Length)];
            AddSome(ref sum, (nuint)target.Length, some, ref Unsafe.Add(ref first, (nint)start * stride), stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> target, double scale)
    {
        foreach (ref var vector in Vectors(target))
        {
            vector *= scale;
        }
    }

    /// <summary>A Givens rotation: (x, y) becomes (cos·x + sin·y, cos·y − sin·x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rotate(Span<double> x, Span<double> y, double cos, double sin)
    {
        ref var first = ref First(x, x.Length);
        ref var second = ref First(y, x.Length);
        for (nuint i = 0; i < (nuint)x.Length; i += Lanes)
        {
            Vector256<double> a = Vector256.LoadUnsafe(ref first, i), b = Vector256.LoadUnsafe(ref second, i);
            ((a * cos) + (b * sin)).StoreUnsafe(ref first, i);
            ((b * cos) - (a * sin)).StoreUnsafe(ref second, i);
        }
    }

    /// <summary>Each value times its own factor.</summary>
    public static void Multiply(Span<double> target, double[] factors)
    {
        var vectors = Vectors(target);
        for (var i = 0; i < vectors.Length; i++)
        {
            vectors[i] *= Load(factors, Lanes * i);
        }
    }

    public static void Add(Span<double> target, double shift)
    {
        foreach (ref var vector in Vectors(target))
        {
            vector += Vector256.Create(shift);
        }
    }

    /// <summary>The values at some positions, padded.</summary>
    public static double[] Gather(ReadOnlySpan<double> values, int[] positions)
    {
        var result = new double[Pad(positions.Length)];
        Gather(values, positions, result);
        return result;
    }

    public static void Gather(ReadOnlySpan<double> values, ReadOnlySpan<int> positions, Span<double> result)
    {
        for (var i = 0; i < positions.Length; i++)
        {
            result[i] = values[positions[i]];
        }
    }

    /// <summary>target[i] += values[positions[i]], for any number of positions.</summary>
    public static void AddGathered(Span<double> target, ReadOnlySpan<double> values, ReadOnlySpan<int> positions)
    {
        target = target[..positions.Length];
        for (var i = 0; i < positions.Length; i++)
        {
            target[i] += values[positions[i]];
        }
    }

    /// <summary>target[positions[i]] += values[i], for padded values that are mostly 0.</summary>
    public static void AddScattered(Span<double> target, ReadOnlySpan<double> values, ReadOnlySpan<int> positions)
    {
        for (var start = 0; start < positions.Length; start += BitsInMask)
        {
            for (var left = NonzeroMask(values[start..Math.Min(start + BitsInMask, positions.Length)]); left != 0; left &= left - 1)
            {
                var i = start + BitOperations.TrailingZeroCount(left);
                target[positions[i]] += values[i];
            }
        }
    }

    /// <summary>The position of the first value above a level; −1 when there is none.</summary>
    public static int FirstAbove(Span<double> x, double level)
    {
        var vectors = Vectors(x);
        for (var i = 0; i < vectors.Length; i++)
        {
            if (Vector256.GreaterThan(vectors[i], Vector256.Create(level)).ExtractMostSignificantBits() is not 0 and var lanes)
            {
                return (Lanes * i) + (int)uint.TrailingZeroCount(lanes);
            }
        }

        return -1;
    }

    /// <summary>The position of the first of the least values. None may be NaN.</summary>
    public static int PlaceOfLeast(Span<double> x)
    {
        var vectors = Vectors(x);
        Vector256<double> even = vectors[0], odd = vectors[^1];
        for (var i = 0; i + 1 < vectors.Length; i += 2)
        {
            (even, odd) = (Vector256.MinNative(even, vectors[i]), Vector256.MinNative(odd, vectors[i + 1]));
        }

        var both = Vector256.MinNative(even, odd);
        var least = Vector256.Create(double.MinNative(double.MinNative(both[0], both[1]), double.MinNative(both[2], both[3])));
        for (var i = 0; i < vectors.Length; i++)
        {
            if (Vector256.Equals(vectors[i], least).ExtractMostSignificantBits() is not 0 and var lanes)
            {
                return (Lanes * i) + (int)uint.TrailingZeroCount(lanes);
            }
        }

        return 0;
    }

    public static int CountBelow(Span<double> x, double level)
    {
        var count = Vector256<long>.Zero;
        foreach (var vector in Vectors(x))
        {
            count -= Vector256.LessThan(vector, Vector256.Create(level)).AsInt64();
        }

        return (int)Vector256.Sum(count);
    }

    /// <summary>Of a span of any length.</summary>
    public static double Least(ReadOnlySpan<double> x)
    {
        var least = double.PositiveInfinity;
        foreach (var value in x)
        {
            least = double.MinNative(least, value);
        }

        return least;
    }

    public static double MaxMagnitude(ReadOnlySpan<double> x)
    {
        var largest = Vector256<double>.Zero;
        foreach (var vector in MemoryMarshal.Cast<double, Vector256<double>>(x))
        {
            largest = Vector256.MaxNative(largest, Vector256.Abs(vector));
        }

        var halves = Vector128.MaxNative(largest.GetLower(), largest.GetUpper());
        return Math.Max(halves[0], halves[1]);
    }

    // A mask lists the rows, since a branch on each scale would be mispredicted. The last pass repeats a row, at a scale of 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSome(ref double sum, nuint length, ReadOnlySpan<double> scales, ref double rows, nint stride)
    {
        for (var left = NonzeroMask(scales); left != 0;)
        {
            var row = 0;
            var scaleA = NextScale(scales, ref left, ref row);
            ref var a = ref Unsafe.Add(ref rows, row * stride);
            var scaleB = NextScale(scales, ref left, ref row);
            ref var b = ref Unsafe.Add(ref rows, row * stride);
            var scaleC = NextScale(scales, ref left, ref row);
            ref var c = ref Unsafe.Add(ref rows, row * stride);
            var scaleD = NextScale(scales, ref left, ref row);
            ref var d = ref Unsafe.Add(ref rows, row * stride);
            for (nuint i = 0; i < length; i += Lanes)
            {
                var first = (Vector256.LoadUnsafe(ref a, i) * scaleA) + (Vector256.LoadUnsafe(ref b, i) * scaleB);
                var second = (Vector256.LoadUnsafe(ref c, i) * scaleC) + (Vector256.LoadUnsafe(ref d, i) * scaleD);
                (Vector256.LoadUnsafe(ref sum, i) + (first + second)).StoreUnsafe(ref sum, i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> NextScale(ReadOnlySpan<double> scales, ref ulong left, ref int row)
    {
        if (left == 0)
        {
            return Vector256<double>.Zero;
        }

        row = BitOperations.TrailingZeroCount(left);
        left &= left - 1;
        return Vector256.Create(scales[row]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong NonzeroMask(ReadOnlySpan<double> values)
    {
        var (mask, i) = (0UL, 0);
        foreach (var vector in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            mask |= (ulong)(~Vector256.Equals(vector, Vector256<double>.Zero)).ExtractMostSignificantBits() << i;
            i += Lanes;
        }

        for (; i < values.Length; i++)
        {
            mask |= (values[i] != 0 ? 1UL : 0) << i;
        }

        return mask;
    }

    // The last of the four is checked.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Block(double[] values, int index) => ref Unsafe.Subtract(ref values[index + Lanes - 1], Lanes - 1);

    // One check here makes the unchecked loads of the loop that follows safe.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(ReadOnlySpan<double> values, int length) => ref MemoryMarshal.GetReference(values[..Pad(length)]);
}
