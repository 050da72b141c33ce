using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>The alpha that a scenario trades on: its signals', lagged, shuffled, smoothed, neutralised, then with seeded noise.</summary>
/// <remarks>It remembers the dates that it has passed only to save time. A new instance gives the same numbers.</remarks>
internal sealed class AlphaSignal(Market market, StrategySettings settings, long seed)
{
    private readonly NormalDraws _draws = new();

    private readonly (TermSetting Setting, PersistenceEstimate Estimate)[] _persistences =
        [.. Horizon.Estimated(settings).Select(each => (each.Setting, new PersistenceEstimate(market, settings, each.Signal)))];

    private ulong[]? _assetKeys;
    private int[]? _ring;
    private double[] _sums = [];
    private double[] _weights = [];
    private int _datesSeen;

    /// <summary>Whether a date's alpha may depend on any earlier date.</summary>
    public static bool UsesAllHistory(StrategySettings settings) => settings.AlphaHalfLife is not null || Horizon.Estimated(settings).Any();

    /// <summary>Padded, by position in that date's cross-section.</summary>
    public double[] On(int period)
    {
        var section = market.Sections[period];
        var alpha = settings.AlphaHalfLife is { } halfLife ? Smoothed(period, halfLife) : Raw(period);
        alpha = Neutralise.Applied(alpha, new DatedColumns(section, settings));
        return settings.AlphaNoise > 0 && section.Count > 1 ? WithNoise(section, alpha) : alpha;
    }

    private double[] Raw(int period)
    {
        var alpha = settings.AlphaLag == 0 ? Given(period) : Lagged(period);
        return settings.IsPlacebo ? Shuffled(market.Sections[period], alpha) : alpha;
    }

    private double[] Given(int period)
    {
        var known = settings;
        foreach (var (setting, estimate) in _persistences)
        {
            known = setting.With(known, new SettingValue(estimate.Before(period)));
        }

        return Signals.Alpha(new DatedColumns(market.Sections[period], known));
    }

    private double[] Lagged(int period)
    {
        var (section, then) = (market.Sections[period], period - settings.AlphaLag);
        var (lagged, earlier) = (new double[section.Width], then < 0 ? null : Given(then));
        for (var position = 0; earlier is not null && position < section.Count; position++)
        {
            lagged[position] = market.Sections[then].PositionOf(section.Assets[position]) is >= 0 and var at ? earlier[at] : 0;
        }

        return lagged;
    }

    // The seed sets all assets in a ring, and each takes the alpha of the next that is in the universe. So one that comes or goes
    // changes only its neighbour's history, and later dates change nothing.
    private double[] Shuffled(CrossSection section, double[] alpha)
    {
        _ring ??= [.. Enumerable.Range(0, market.AssetIds.Length)
            .OrderBy(asset =>
                new SeededRandom(seed, RandomPurpose.Placebo, asset: SeededRandom.KeyOf(market.AssetIds[asset])).NextUniform())];
        var (shuffled, present) = (new double[section.Width], _ring.Select(section.PositionOf).Where(position => position >= 0).ToList());
        for (var place = 0; place < present.Count; place++)
        {
            shuffled[present[place]] = alpha[present[(place + 1) % present.Count]];
        }

        return shuffled;
    }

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
            var alpha = Raw(_datesSeen);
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
