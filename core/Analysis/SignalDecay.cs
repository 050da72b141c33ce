using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Analysis;

/// <summary>A signal's rank correlation with one later period's returns.</summary>
/// <param name="Ahead">1 for the period that starts on the signal's date.</param>
/// <param name="Mean">Over dates.</param>
/// <param name="Statistic">Its t statistic.</param>
internal sealed record Foresight(int Ahead, double Mean, double Statistic);

/// <summary>How well a signal foretells returns, and for how long.</summary>
internal sealed record SignalDecay(string Name, List<Foresight> Horizons)
{
    private static readonly int[] PeriodsAhead = [1, 2, 3, 4, 6, 9, 12];

    /// <summary>Each column of a configuration's alpha, and their blend, before any lag, smoothing or noise.</summary>
    /// <param name="market">The data.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="periods">The only ones whose signals and returns are used, as the market numbers them.</param>
    public static List<SignalDecay> Of(Market market, StrategySettings settings, int[] periods)
    {
        var returns = periods.ToDictionary(period => period, period => new Sorted(market.Sections[period], market.Returns[period]));
        var names = new Signals().Columns(settings).OrderBy(need => need.Setting != Signals.Main.Name)
            .Select(need => need.Name).Distinct().ToList();
        var decays = names.ConvertAll(name => Measure(name, columns => columns.Numbers(name)));
        return names.Count > 1 ? [.. decays, Measure("their blend", Signals.Alpha)] : decays;

        SignalDecay Measure(string name, Func<DatedColumns, double[]> values)
        {
            var (ranks, later) = (new double[market.AssetIds.Length], new double[market.AssetIds.Length]);
            var signals = Array.ConvertAll(
                periods, period => new Sorted(market.Sections[period], values(new(market.Sections[period], settings))));
            return new(name, [.. from ahead in PeriodsAhead
                                 let found = periods.Index().Where(period => returns.ContainsKey(period.Item + ahead - 1))
                                     .Select(period => Correlation(signals[period.Index], returns[period.Item + ahead - 1], ranks, later))
                                     .OfType<double>().ToArray()
                                 where found.Length > 0
                                 select new Foresight(ahead, Sample.Mean(found), Stepdown.Statistic(found))]);
        }
    }

    // Spearman's, over the assets that have both. Null when either does not vary.
    private static double? Correlation(Sorted signal, Sorted returns, double[] ranks, double[] later)
    {
        Array.Fill(ranks, double.NaN);
        Array.Fill(later, double.NaN);
        Array.ForEach(returns.Assets, asset => later[asset] = 0);
        var count = signal.Rank(among: later, ranks);
        returns.Rank(among: ranks, later);
        double middle = (count - 1) / 2.0, product = 0, squares = 0, laterSquares = 0;
        foreach (var asset in signal.Assets)
        {
            var (own, other) = double.IsNaN(ranks[asset]) ? (0, 0) : (ranks[asset] - middle, later[asset] - middle);
            (product, squares, laterSquares) = (product + (own * other), squares + (own * own), laterSquares + (other * other));
        }

        return squares * laterSquares > 0 ? product / Math.Sqrt(squares * laterSquares) : null;
    }

    /// <summary>One date's assets that have a value, from the least. They are sorted once, and ranked among any others.</summary>
    private sealed class Sorted
    {
        private readonly double[] _values;

        public Sorted(CrossSection section, double[] values)
        {
            var (all, assets) = (values[..section.Count], section.Assets.ToArray());
            Array.Sort(all, assets);
            var missing = all.AsSpan().LastIndexOf(double.NaN) + 1;
            (_values, Assets) = (all[missing..], assets[missing..]);
        }

        public int[] Assets { get; }

        /// <summary>Writes ranks from 0, which ties share, for the assets that are not NaN in the other. Returns their number.</summary>
        public int Rank(double[] among, double[] ranks)
        {
            var ranked = 0;
            for (int first = 0, end = 0; first < Assets.Length; first = end)
            {
                var tied = 0;
                for (; end < Assets.Length && _values[end] == _values[first]; end++)
                {
                    tied += double.IsNaN(among[Assets[end]]) ? 0 : 1;
                }

                foreach (var asset in Assets.AsSpan(first..end))
                {
                    ranks[asset] = double.IsNaN(among[asset]) ? double.NaN : ranked + ((tied - 1) / 2.0);
                }

                ranked += tied;
            }

            return ranked;
        }
    }
}
