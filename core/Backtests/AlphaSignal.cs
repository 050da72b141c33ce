using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>The alpha that a scenario trades on: its signals', smoothed over earlier dates, then with seeded noise.</summary>
/// <remarks>It remembers the dates that it has passed only to save time. A new instance gives the same numbers.</remarks>
internal sealed class AlphaSignal(Market market, StrategySettings settings, long seed)
{
    private readonly NormalDraws _draws = new();
    private ulong[]? _assetKeys;
    private double[] _sums = [];
    private double[] _weights = [];
    private int _datesSeen;

    /// <summary>Padded, by position in that date's cross-section.</summary>
    public double[] On(int period)
    {
        var section = market.Sections[period];
        var alpha = settings.AlphaHalfLife is { } halfLife ? Smoothed(period, halfLife) : Raw(section);
        return settings.AlphaNoise > 0 && section.Count > 1 ? WithNoise(section, alpha) : alpha;
    }

    private double[] Raw(CrossSection section) => Signals.Alpha(new DatedColumns(section, settings));

    // A weighted mean over the dates on which the asset was in the universe, so a newcomer is not pulled towards 0.
    private double[] Smoothed(int period, double halfLife)
    {
        if (_datesSeen == 0 || _datesSeen > period + 1)
        {
            (_sums, _weights, _datesSeen) = (new double[Kernels.Pad(market.AssetIds.Length)], new double[Kernels.Pad(market.AssetIds.Length)], 0);
        }

        var decay = PortableMath.Pow(0.5, 1 / halfLife);
        for (; _datesSeen <= period; _datesSeen++)
        {
            Kernels.Scale(_sums, decay);
            Kernels.Scale(_weights, decay);
            var past = market.Sections[_datesSeen];
            var alpha = Raw(past);
            for (var position = 0; position < past.Count; position++)
            {
                _sums[past.Assets[position]] += alpha[position];
                _weights[past.Assets[position]] += 1;
            }
        }

        var section = market.Sections[period];
        var smoothed = new double[section.Width];
        for (var position = 0; position < section.Count; position++)
        {
            smoothed[position] = _sums[section.Assets[position]] / _weights[section.Assets[position]];
        }

        return smoothed;
    }

    private double[] WithNoise(CrossSection section, double[] alpha)
    {
        var scale = settings.AlphaNoise * Sample.StandardDeviation(alpha.AsSpan(0, section.Count));
        var noisy = new double[section.Width];
        _assetKeys ??= Array.ConvertAll(market.AssetIds, SeededRandom.KeyOf);
        _draws.Write(SeededRandom.StreamOf(seed, RandomPurpose.AlphaNoise, section.Date.DayNumber), _assetKeys, section.Assets, noisy);
        Kernels.Scale(noisy, scale);
        Kernels.AddScaled(noisy, 1, alpha);
        return noisy;
    }
}
