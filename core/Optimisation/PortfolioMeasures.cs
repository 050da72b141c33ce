using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation;

/// <summary>
/// What the limits and the objective see of a portfolio, computed from its weights alone. No search's own account of a
/// portfolio is ever reported or trusted.
/// </summary>
internal sealed record PortfolioMeasures
{
    public required double Objective { get; init; }

    public required double TotalWeight { get; init; }

    public required int Names { get; init; }

    public required double SmallestWeight { get; init; }

    /// <summary>The largest |w − b|, held or not.</summary>
    public required double ActiveWeight { get; init; }

    public required double SectorActive { get; init; }

    public required double SizeActive { get; init; }

    public required double BetaActive { get; init; }

    public required double ActiveShare { get; init; }

    public required double TrackingError { get; init; }

    public required double Turnover { get; init; }

    /// <summary>α'd.</summary>
    public required double ActiveAlpha { get; init; }

    /// <summary>Measures positive weights of ascending assets.</summary>
    public static PortfolioMeasures Of(RebalanceProblem problem, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        var (section, profile) = (problem.Section, problem.Section.Profile);
        double total = 0, smallest = double.PositiveInfinity, activeWeight = LargestLeftOut(section, assets), overlap = 0;
        double beta = 0, alpha = 0, covariance = 0, traded = 0, kept = 0;
        for (var i = 0; i < assets.Length; i++)
        {
            var (asset, weight) = (assets[i], weights[i]);
            total += weight;
            smallest = Math.Min(smallest, weight);
            activeWeight = Math.Max(activeWeight, Math.Abs(weight - section.Benchmark[asset]));
            overlap += Math.Min(weight, section.Benchmark[asset]);
            beta += weight * section.Beta[asset];
            alpha += weight * problem.Alpha[asset];
            covariance += weight * profile.Covariances[asset];
            traded += Math.Abs(weight - problem.Previous[asset]);
            kept += problem.Previous[asset];
        }

        var variance = Math.Max(0, section.Risk.Variance(assets, weights) - (2 * covariance) + profile.Variance);
        var turnover = traded + Math.Max(0, problem.PreviousTotal - kept);
        var activeAlpha = alpha - problem.BenchmarkAlpha;
        return new PortfolioMeasures
        {
            Objective = variance - (problem.Settings.Lambda * activeAlpha) + (problem.TurnoverPrice * turnover),
            TotalWeight = total,
            Names = assets.Length,
            SmallestWeight = smallest,
            ActiveWeight = activeWeight,
            SectorActive = LargestActive(section.Sectors, profile.SectorWeights, assets, weights),
            SizeActive = LargestActive(section.Sizes, profile.SizeWeights, assets, weights),
            BetaActive = Math.Abs(beta - profile.Beta),
            ActiveShare = 1 - overlap,
            TrackingError = Math.Sqrt(variance),
            Turnover = turnover,
            ActiveAlpha = activeAlpha,
        };
    }

    public bool Meets(StrategySettings settings)
    {
        for (var i = 0; i < Limit.All.Count; i++)
        {
            if (Limit.All[i].IsBroken(settings, this))
            {
                return false;
            }
        }

        return Math.Abs(TotalWeight - 1) <= Limit.Tolerance;
    }

    private static double LargestLeftOut(CrossSection section, ReadOnlySpan<int> assets)
    {
        foreach (var asset in section.Profile.ByWeight)
        {
            if (assets.BinarySearch(asset) < 0)
            {
                return section.Benchmark[asset];
            }
        }

        return 0;
    }

    private static double LargestActive(Grouping groups, double[] benchmark, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        Span<double> active = stackalloc double[benchmark.Length];
        for (var i = 0; i < assets.Length; i++)
        {
            active[groups.GroupOf[assets[i]]] += weights[i];
        }

        var largest = 0.0;
        for (var group = 0; group < active.Length; group++)
        {
            largest = Math.Max(largest, Math.Abs(active[group] - benchmark[group]));
        }

        return largest;
    }
}
