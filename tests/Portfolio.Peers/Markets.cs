using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;

namespace Portfolio.Peers;

/// <summary>Other forms of a market.</summary>
internal static class Markets
{
    public static IReadOnlyList<string> PapersLimits { get; } =
        [.. Baseline.FirstSettings.Select(setting => setting.Name).Where(name => name[..4] is "min_" or "max_")];

    /// <summary>Every limit off: with no benchmark, the classical Markowitz problem.</summary>
    public static StrategySettings Unlimited { get; } =
        PapersLimits.Aggregate(new StrategySettings { TurnoverPenalty = 0 }, (settings, limit) => settings.Set(limit, null));

    /// <summary>The same covariance as a full matrix, to ten digits as a file would have it.</summary>
    public static CrossSection AsFullMatrix(this CrossSection section)
    {
        var (matrix, all) = (new Matrix(section.Count, section.Count), Enumerable.Range(0, section.Count).ToArray());
        foreach (var asset in all)
        {
            section.Risk.Covariances(asset, all, matrix[asset]);
            foreach (ref var entry in matrix[asset])
            {
                entry = Math.Round(entry, 11);
            }
        }

        return section.WithRisk(new FullRisk(matrix));
    }

    public static Market AsFullMatrices(this Market market) => market with { Sections = Array.ConvertAll(market.Sections, AsFullMatrix) };
}
