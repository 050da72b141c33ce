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
internal sealed record Foresight(int Ahead, double Mean, double Statistic)
{
    /// <summary>Null for no dates.</summary>
    public static Foresight? Of(int ahead, List<RankCorrelation> dates)
    {
        double[] values = [.. dates.Select(date => date.Value)];
        return values is [] ? null : new(ahead, Sample.Mean(values), Stepdown.Statistic(values));
    }
}

/// <summary>How well a signal foretells returns, and for how long.</summary>
internal sealed record SignalDecay(string Name, List<Foresight> Horizons)
{
    private static readonly int[] PeriodsAhead = [1, 2, 3, 4, 6, 9, 12];

    /// <summary>Why it is too good to be true, as the configuration lags it. Null when it is not.</summary>
    public string? LookAhead { get; private init; }

    /// <summary>Each column of a configuration's alpha, and their blend, before any lag, smoothing or noise.</summary>
    /// <remarks>A column that a limit forces a bet on is among them only if it is too good to be true.</remarks>
    /// <param name="market">The data.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="periods">The only ones whose signals and returns are used, as the market numbers them.</param>
    public static List<SignalDecay> Of(Market market, StrategySettings settings, int[] periods)
    {
        var (correlations, judged) = (new RankCorrelations(market), periods.ToHashSet());
        var names = new Signals().Columns(settings).OrderBy(need => need.Setting != Signals.Main.Name)
            .Select(need => need.Name).Distinct().ToList();
        var decays = names.ConvertAll(name => Measure(name, columns => columns.Numbers(name)))
            .ConvertAll(decay => Signals.TradedIn(settings).Contains(decay.Name) ? decay : decay with { LookAhead = null });
        if (names.Count > 1)
        {
            decays.Add(Measure("their blend", Signals.Alpha));
        }

        if (names.Count > 0 && Neutralise.Setting.IsOn(settings))
        {
            decays.Add(Measure("once neutralised", columns => Neutralise.Applied(Signals.Alpha(columns), columns)));
        }

        var tilts = Sums.TiltsIn(settings).Distinct().Where(market.HasNumbers)
            .Select(name => Measure(name, columns => columns.Numbers(name), isLagged: false));
        return [.. decays, .. tilts.Where(tilt => tilt.LookAhead is not null && !decays.Exists(decay => decay.LookAhead is not null))];

        SignalDecay Measure(string name, Func<DatedColumns, double[]> values, bool isLagged = true)
        {
            var signals = Array.ConvertAll(
                periods, period => new RankedAssets(market.Sections[period], values(new(market.Sections[period], settings))));
            var horizons = PeriodsAhead.Select(ahead => Foresight.Of(ahead, Dates(ahead))).OfType<Foresight>();
            return new(name, [.. horizons]) { LookAhead = Analysis.LookAhead.Evidence(Dates(isLagged ? 1 + settings.AlphaLag : 1)) };

            List<RankCorrelation> Dates(int ahead) => [.. periods.Index().Where(period => judged.Contains(period.Item + ahead - 1))
                .Select(period => correlations.Of(signals[period.Index], period.Item + ahead - 1)).OfType<RankCorrelation>()];
        }
    }
}
