using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Optimisation-based bound tightening: how far can an exposure go in a portfolio that still beats the cutoff?</summary>
/// <remarks>
/// At any prices with bound B, a mix costs at least B + z·(U − e), where z is the price of the exposure e and U the limit that
/// it leans on. So under the cutoff C, z·(U − e) ≤ C − B. A few simplex steps on a small programme choose the prices.
/// </remarks>
internal sealed class ExposureNarrower
{
    private const int MostSteps = 16;

    private readonly CornerTable _table;
    private readonly RegionProgram _program;
    private readonly CornerLifts _lifts;
    private readonly NearbyProgram _nearby;
    private readonly CornerSimplex _simplex;
    private double[] _prices = [];
    private double _costScale;

    public ExposureNarrower(CornerTable table, RegionProgram program, CornerLifts lifts, CornerSimplex simplex)
    {
        (_table, _program, _lifts, _nearby) = (table, program, lifts, new NearbyProgram(table, program, lifts, simplex));
        _simplex = new CornerSimplex(_nearby.Table);
    }

    /// <param name="problem">The rebalance.</param>
    /// <param name="region">Its programme has just been solved and priced. Its guesses are that solution.</param>
    /// <param name="cutoff">The objective to beat.</param>
    /// <param name="bound">The programme's.</param>
    public Region Narrow(Problem problem, Region region, double cutoff, double bound)
    {
        _costScale = 1e-4 / problem.Tolerance;
        _nearby.Write(_costScale, cutoff - _program.Constant);
        Interval[] ranges = [.. region.Exposures];
        double[]?[] endPrices = [.. region.EndPrices];
        foreach (var factor in Enumerable.Range(0, ranges.Length).OrderByDescending(factor => ranges[factor].Width))
        {
            var (row, present) = (_program.FirstExposureRow + factor, ExposureOf(region, factor));
            for (var end = 0; end < 2 && !ranges[factor].IsEmpty; end++)
            {
                var (sign, room) = end == 0 ? (1, present - ranges[factor].Lower) : (-1, ranges[factor].Upper - present);
                if (room < 1e-7)
                {
                    continue;
                }

                var usualWeight = room / (2.5 * (cutoff - bound));
                double[] prices = [.. endPrices[(2 * factor) + end] ?? FirstPrices(region.Prices, usualWeight)];
                prices[row] = 0;
                _nearby.Minimise(row, sign);
                _simplex.Maximise(prices, enough: 1e3, tieBreak: 1e-9, MostSteps);
                var narrower = Allowed(prices, row, sign, usualWeight, cutoff);
                var isUseful = narrower.Within(ranges[factor]) != ranges[factor];
                endPrices[(2 * factor) + end] = isUseful ? prices : null;
                ranges[factor] = ranges[factor].Within(narrower);
            }

            if (ranges[factor].IsEmpty)
            {
                break;
            }
        }

        return region with { Exposures = ranges, EndPrices = endPrices };
    }

    private double ExposureOf(Region region, int factor)
    {
        var (exposure, loadings) = (0.0, _program.Covers.Secants.Factors);
        foreach (var slot in region.Slots)
        {
            exposure += slot.Guess * loadings[factor, slot.Asset];
        }

        return exposure;
    }

    private double[] FirstPrices(double[] regionPrices, double costWeight)
    {
        var prices = new double[Kernels.Pad(_nearby.CostRow + 1)];
        Kernels.AddScaled(prices.AsSpan(0, regionPrices.Length), costWeight, regionPrices);
        prices[_nearby.CostRow] = costWeight / _costScale;
        return prices;
    }

    // The small programme minimised sign·e + (a weight)·cost. Over that weight, its prices are prices for the whole one.
    private Interval Allowed(double[] found, int row, int sign, double usualWeight, double cutoff)
    {
        var weight = Math.Max(found[_nearby.CostRow] * _costScale, 1e-3 * usualWeight);
        Buffers.Reset(ref _prices, found.Length);
        for (var other = 0; other < _nearby.CostRow; other++)
        {
            _prices[other] = (found[other] + (other == row ? sign : 0)) / weight;
        }

        var (price, slack) = (_prices[row], cutoff - _program.BoundFrom(_lifts.Bound(_prices)));
        var reach = (slack / Math.Abs(price)) + 1e-14;
        if (!double.IsFinite(reach))
        {
            return Interval.All;
        }

        var limits = _table.RangeOf(row);
        return price > 0 ? Interval.AtLeast(limits.Upper - reach) : Interval.AtMost(limits.Lower + reach);
    }
}
