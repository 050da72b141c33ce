using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>The returns up to one date, as the estimators take them: one row an asset, annualised, less its mean, and 0 where it has none.</summary>
internal sealed class ReturnWindow
{
    /// <summary>A series that never moves would look riskless, and is more likely stale.</summary>
    private const double LeastVariance = 1e-4;

    private readonly Matrix _standardised;

    /// <param name="assets">Their prices.</param>
    /// <param name="dates">The window's price dates. There is one return fewer.</param>
    /// <param name="datesPerYear">How many price dates make a year.</param>
    /// <param name="halfLife">In price dates; null for equal weights.</param>
    /// <param name="spent">One that is no longer needed, whose memory this takes over.</param>
    /// <param name="residuals">For each asset, a return beside each price, to take in place of the price's own. NaN is none.</param>
    public ReturnWindow(
        IReadOnlyList<Series> assets, ReadOnlySpan<DateOnly> dates, double datesPerYear, double? halfLife,
        ReturnWindow? spent, double[][]? residuals)
    {
        Length = dates.Length - 1;
        Weights = new double[Kernels.Pad(Length)];
        for (var t = 0; t < Length; t++)
        {
            Weights[t] = halfLife is { } life ? PortableMath.Pow(0.5, Math.Min((Length - 1 - t) / life, 200)) : 1;
        }

        Kernels.Scale(Weights, 1 / Weights.Sum());
        (Deviations, Presence, _standardised) = (spent?.Deviations ?? new(), spent?.Presence ?? new(), spent?._standardised ?? new());
        Deviations.Reset(assets.Count, Length);
        Presence.Reset(assets.Count, Length);
        (Variances, ReturnCounts) = (new double[assets.Count], new int[assets.Count]);
        var spans = new double[Weights.Length];
        for (var asset = 0; asset < assets.Count; asset++)
        {
            Fill(assets[asset], residuals?[asset], dates, Deviations[asset], spans);
            Centre(asset, spans, datesPerYear);
        }

        // A long halt can leave a window with nothing to measure.
        var typical = Variances.Where(double.IsFinite).DefaultIfEmpty(LeastVariance).Median();
        Variances.AsSpan().Replace(double.NaN, typical);
    }

    public int Length { get; }

    /// <summary>Of each date. They sum to 1.</summary>
    public double[] Weights { get; }

    /// <summary>Each times the root of its date's weight, and scaled so that a row's squares sum to its asset's own variance.</summary>
    public Matrix Deviations { get; }

    /// <summary>1 where an asset has a return.</summary>
    public Matrix Presence { get; }

    /// <summary>Annual, over the dates that each asset has.</summary>
    public double[] Variances { get; }

    public int[] ReturnCounts { get; }

    /// <summary>How many returns a series has after the first date, up to the last.</summary>
    public static int CountReturns(Series prices, DateOnly first, DateOnly last) => prices.IndexAsOf(last) - Math.Max(prices.IndexAsOf(first), 0);

    /// <summary>The deviations, each asset's over its volatility.</summary>
    public Matrix Standardise()
    {
        _standardised.Reset(Variances.Length, Length);
        for (var asset = 0; asset < Variances.Length; asset++)
        {
            Kernels.AddScaled(_standardised[asset], 1 / Math.Sqrt(Variances[asset]), Deviations[asset]);
        }

        return _standardised;
    }

    // A return across a gap goes whole on the date that ends it, with the number of dates that it spans.
    private static void Fill(Series prices, double[]? residuals, ReadOnlySpan<DateOnly> dates, Span<double> returns, Span<double> spans)
    {
        spans.Clear();
        var (before, lastSeen) = (prices.IndexAsOf(dates[0]), 0);
        for (var t = 1; t < dates.Length; t++)
        {
            var now = before;
            while (now + 1 < prices.Dates.Length && prices.Dates[now + 1] <= dates[t])
            {
                now++;
            }

            if (now > before && before >= 0 && residuals?[now] is not double.NaN)
            {
                (returns[t - 1], spans[t - 1]) = (residuals?[now] ?? ((prices.Values[now] / prices.Values[before]) - 1), t - lastSeen);
            }

            (before, lastSeen) = (now, now > before ? t : lastSeen);
        }
    }

    // Squares over the time that they cover, which is right whether a gap is a halt or the asset's own weekend.
    private void Centre(int asset, ReadOnlySpan<double> spans, double datesPerYear)
    {
        Span<double> row = Deviations[asset], present = Presence[asset];
        ReturnCounts[asset] = spans.Length - spans.Count(0.0);
        if (ReturnCounts[asset] < 2)
        {
            row.Clear();
            Variances[asset] = double.NaN;
            return;
        }

        var coverage = Kernels.Dot(spans, Weights);
        var mean = Kernels.Dot(row, Weights) / coverage;
        for (var t = 0; t < Length; t++)
        {
            present[t] = spans[t] > 0 ? 1 : 0;
            row[t] = (row[t] - (mean * spans[t])) * Math.Sqrt(Weights[t] * datesPerYear / coverage);
        }

        Variances[asset] = Math.Max(Kernels.Dot(row, row), LeastVariance);
    }
}
