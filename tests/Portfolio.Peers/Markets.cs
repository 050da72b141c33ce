using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;

namespace Portfolio.Peers;

/// <summary>Other forms of a market.</summary>
internal static class Markets
{
    /// <summary>Every limit off: with no benchmark, the classical Markowitz problem.</summary>
    public static StrategySettings Unlimited { get; } = Limit.All.Aggregate(new StrategySettings { TurnoverPenalty = 0 }, (settings, limit) => limit.With(settings, null));

    public static CrossSection WithRisk(this CrossSection section, RiskModel risk) =>
        new(section.Date, section.Assets, section.Sectors, section.Sizes, section.Beta, section.Alpha, section.Benchmark, risk);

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
