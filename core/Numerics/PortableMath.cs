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
        for (var odd = 25; odd > 0; odd -= 2)
        {
            series = (1.0 / odd) + (series * ratio * ratio);
        }

        return (exponent * Ln2High) + ((exponent * Ln2Low) + (2 * ratio * series));
    }

    /// <summary>x to a positive power, for x ≥ 0.</summary>
    public static double Pow(double x, double power) => Exp(power * Log(x));
}
