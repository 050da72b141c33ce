namespace Portfolio.Core.Numerics;

/// <summary>Moments summed in order. Vectorised library sums change their order with the processor.</summary>
internal static class Sample
{
    public static double Mean(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    /// <summary>With n − 1 in the denominator. Exactly 0 for equal values, and NaN for fewer than two.</summary>
    public static double StandardDeviation(ReadOnlySpan<double> values)
    {
        if (values.Length < 2)
        {
            return double.NaN;
        }

        double mean = Mean(values), squares = 0;
        foreach (var value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        return values.ContainsAnyExcept(values[0]) ? Math.Sqrt(squares / (values.Length - 1)) : 0;
    }
}
