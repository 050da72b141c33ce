using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Regresses each of one month's price dates on the exposures that were known when the month began.</summary>
/// <remarks>A team's dated factor is renewed within the month too, from the date after its new values.</remarks>
internal sealed class MonthRegressions
{
    /// <summary>In the fit, a return counts as no further from the date's median than this many times the median distance.</summary>
    private const double FurthestReturn = 15;

    /// <summary>An asset that is alone in its group leaves no residual to scale up.</summary>
    private const double MostLeverage = 0.5;

    private readonly FactorList _factors;
    private readonly KnownData _start;
    private readonly Series[] _prices;
    private readonly Matrix _exposures;
    private readonly double[] _sizeWeights;

    /// <summary>Each asset's latest price so far, by its place in the series.</summary>
    private readonly int[] _latest;

    /// <summary>What the factors have earned each asset since then.</summary>
    private readonly double[] _explained;

    /// <summary>A fit takes up part of each asset's own return, which is given back to its residual.</summary>
    private readonly double[] _residualScales;

    private Regression? _regression;

    /// <param name="factors">The model's.</param>
    /// <param name="start">The market's last date before the month.</param>
    /// <param name="prices">Of all assets, by their numbers.</param>
    public MonthRegressions(FactorList factors, KnownData start, Series[] prices)
    {
        (_factors, _start, _prices) = (factors, start, Array.ConvertAll(start.Universe, listing => prices[listing.Asset]));
        _exposures = factors.Exposures(start, spareRows: 1);
        _exposures[_exposures.Rows - 1][..start.Count].Fill(1);
        (_sizeWeights, _explained) = (SizeWeights(start), new double[_exposures.Stride]);
        _latest = Array.ConvertAll(_prices, series => series.IndexAsOf(start.Date));
        _residualScales = Array.ConvertAll(
            new Regression(_exposures, _sizeWeights).Leverages(), leverage => 1 / Math.Sqrt(1 - Math.Min(leverage, MostLeverage)));
    }

    /// <summary>What the factors earned from one of the market's dates to the next, with NaN for those that nothing measures.</summary>
    /// <param name="before">The earlier.</param>
    /// <param name="date">The later.</param>
    /// <param name="residuals">Takes the assets' residual returns, each beside its price.</param>
    public double[] Next(DateOnly before, DateOnly date, double[][] residuals)
    {
        var (returns, weights, hasReturn) = (new double[_exposures.Stride], new double[_exposures.Stride], new bool[_start.Count]);
        for (var asset = 0; asset < _start.Count; asset++)
        {
            var (series, from) = (_prices[asset], _latest[asset]);
            var to = from;
            while (to + 1 < series.Dates.Length && series.Dates[to + 1] <= date)
            {
                to++;
            }

            (_latest[asset], hasReturn[asset]) = (to, to > from);
            returns[asset] = (series.Values[to] / series.Values[from]) - 1;
            // A move across a gap is no return of this date alone.
            weights[asset] = to > from && series.Dates[from] >= before ? _sizeWeights[asset] : 0;
        }

        if (_regression is null || !weights.AsSpan().SequenceEqual(_regression.Weights))
        {
            _regression = new Regression(_exposures, weights);
        }

        var earned = _regression.Fit(WithoutExtremes(returns, weights));
        Kernels.AddCombination(_explained, earned.AsSpan(0, _exposures.Rows), _exposures);
        for (var asset = 0; asset < _start.Count; asset++)
        {
            if (hasReturn[asset])
            {
                residuals[_start.Universe[asset].Asset][_latest[asset]] = (returns[asset] - _explained[asset]) * _residualScales[asset];
                _explained[asset] = 0;
            }
        }

        return [.. _regression.IsMeasured.Select((isMeasured, factor) => isMeasured ? earned[factor] : double.NaN)];
    }

    public void Renew(KnownData known)
    {
        _factors.Renew(known, _exposures);
        _regression = null;
    }

    // The root of size, since larger firms have less specific risk. A member with no size counts as the smallest.
    private static double[] SizeWeights(KnownData known)
    {
        var (sizes, weights) = (known.Sizes, new double[Kernels.Pad(known.Count)]);
        var smallest = sizes?.Where(size => size > 0).DefaultIfEmpty(1).Min() ?? 1;
        for (var asset = 0; asset < known.Count; asset++)
        {
            weights[asset] = known.Universe[asset].IsMember ? Math.Sqrt(Math.Max(sizes?[asset] ?? 1, smallest)) : 0;
        }

        return weights;
    }

    // One wrong price must not move every factor, and with them every other asset's risk.
    private static double[] WithoutExtremes(double[] returns, double[] weights)
    {
        double[] counted = [.. returns.Where((_, asset) => weights[asset] > 0)];
        var median = ArrayStatistics.MedianInplace(counted);
        var furthest = FurthestReturn * ArrayStatistics.MedianInplace(Array.ConvertAll(counted, each => Math.Abs(each - median)));
        return furthest > 0 ? Array.ConvertAll(returns, each => Math.Clamp(each, median - furthest, median + furthest)) : returns;
    }
}
