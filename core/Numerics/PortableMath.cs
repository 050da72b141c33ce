using System.Runtime.Intrinsics;

namespace Portfolio.Core.Numerics;

/// <summary>
/// Exp and log from the four exactly rounded operations. <see cref="Math"/> calls the platform's C library, whose last
/// bit differs between systems, and results must be the same bytes everywhere.
/// </summary>
internal static class PortableMath
{
    // ln 2 in two parts, the first short enough that its product with an exponent is exact.
    private const double Ln2High = 0.693145751953125;
    private const double Ln2Low = 1.4286068203094172321e-6;

    private static ReadOnlySpan<double> LogSeries =>
        [1.0 / 25, 1.0 / 23, 1.0 / 21, 1.0 / 19, 1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1];

    private static ReadOnlySpan<double> ExpSeries => [1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1];

    public static double Exp(double x)
    {
        if (Math.Abs(x) > 750)
        {
            return x > 0 ? double.PositiveInfinity : 0;
        }

        var exponent = Math.Round(x / (Ln2High + Ln2Low));
        var rest = x - (exponent * Ln2High) - (exponent * Ln2Low);
        var series = 1.0;
        for (var term = 15; term > 0; term--)
        {
            series = 1 + (series * rest / term);
        }

        return Math.ScaleB(series, (int)exponent);
    }

    /// <summary>To about eleven digits, as exp(x / 256)^256. An x beyond ±20 counts as that.</summary>
    public static Vector256<double> RoughExp(Vector256<double> x)
    {
        var small = Vector256.Clamp(x, Vector256.Create(-20.0), Vector256.Create(20.0)) * (1.0 / 256);
        var power = Vector256.Create(1.0 / 5040);
        foreach (var coefficient in ExpSeries)
        {
            power = Vector256.Create(coefficient) + (power * small);
        }

        for (var squarings = 0; squarings < 8; squarings++)
        {
            power *= power;
        }

        return power;
    }

    public static double Log(double x)
    {
        if (!(x > 0) || double.IsInfinity(x))
        {
            return x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;
        }

        var exponent = Math.ILogB(x);
        var mantissa = Math.ScaleB(x, -exponent);
        if (mantissa * mantissa > 2)
        {
            (mantissa, exponent) = (mantissa / 2, exponent + 1);
        }

        var ratio = (mantissa - 1) / (mantissa + 1);
        var series = 0.0;
        foreach (var coefficient in LogSeries)
        {
            series = coefficient + (series * ratio * ratio);
        }

        return (exponent * Ln2High) + ((exponent * Ln2Low) + (2 * ratio * series));
    }

    /// <summary>The bits of <see cref="Log(double)"/>, for four numbers that are positive, finite and not subnormal.</summary>
    public static Vector256<double> Log(Vector256<double> x)
    {
        // A whole number in the low bits of 2⁵² is added to it.
        const double Carrier = 1L << 52;
        var one = Vector256<double>.One;
        var exponent = ((x.AsUInt64() >> 52).AsDouble() | Vector256.Create(Carrier)) - Vector256.Create(Carrier + 1023);
        var mantissa = (x & Vector256.Create((1L << 52) - 1).AsDouble()) | one;
        var isLarge = Vector256.GreaterThan(mantissa * mantissa, Vector256.Create(2.0));
        mantissa = Vector256.ConditionalSelect(isLarge, mantissa * 0.5, mantissa);
        exponent += one & isLarge;

        var ratio = (mantissa - one) / (mantissa + one);
        var series = Vector256<double>.Zero;
        foreach (var coefficient in LogSeries)
        {
            series = Vector256.Create(coefficient) + (series * ratio * ratio);
        }

        return (exponent * Ln2High) + ((exponent * Ln2Low) + (2 * ratio * series));
    }

    /// <summary>x to a positive power, for x ≥ 0.</summary>
    public static double Pow(double x, double power) => Exp(power * Log(x));
}
