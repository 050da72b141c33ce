namespace Portfolio.Core.Optimisation.Problems;

/// <summary>
/// What the rows and the objective see of a portfolio, computed from its weights alone. No search's own account of a
/// portfolio is ever reported or trusted.
/// </summary>
internal sealed record PortfolioMeasures
{
    public required double Objective { get; init; }

    /// <summary>Σw.</summary>
    public required double Invested { get; init; }

    /// <summary>Σ max(−w, 0).</summary>
    public required double Short { get; init; }

    public required int Names { get; init; }

    /// <summary>How many assets of the universe change weight.</summary>
    public required int Trades { get; init; }

    public required double ActiveShare { get; init; }

    public required double TrackingError { get; init; }

    public required double Turnover { get; init; }

    /// <summary>All of the <see cref="TradingCosts"/>, whatever part of them the objective has.</summary>
    public required double Cost { get; init; }

    /// <summary>α'd.</summary>
    public required double ActiveAlpha { get; init; }

    /// <summary>Measures the weights of ascending assets.</summary>
    public static PortfolioMeasures Of(Problem problem, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        var (section, profile, trades) = (problem.Section, problem.Section.Profile, problem.PreviousNames);
        double total = 0, shorted = 0, overlap = 0, alpha = 0, covariance = 0, traded = 0, kept = 0;
        for (var i = 0; i < assets.Length; i++)
        {
            var (asset, weight, previous) = (assets[i], weights[i], problem.Previous[assets[i]]);
            total += weight;
            shorted += double.MaxNative(-weight, 0);
            overlap += double.MinNative(weight, section.Benchmark[asset]);
            alpha += weight * problem.CentredAlpha[asset];
            covariance += weight * profile.Covariances[asset];
            traded += Math.Abs(weight - previous);
            kept += Math.Abs(previous);
            trades += (Math.Abs(weight - previous) > Problem.NoTrade ? 1 : 0) - (Math.Abs(previous) > Problem.NoTrade ? 1 : 0);
        }

        var variance = Math.Max(0, section.Risk.Variance(assets, weights) - (2 * covariance) + profile.Variance);
        var turnover = traded + Math.Max(0, problem.PreviousGross - kept);
        var activeAlpha = alpha - problem.BenchmarkAlpha + (problem.AlphaLevel == 0 ? 0 : AlphaOffBudget(problem, total));
        var (cost, pricedCost) = problem.Costs.IsNone ? (0, 0) : CostsOf(problem, assets, weights);
        return new PortfolioMeasures
        {
            Objective = variance - (problem.Lambda * activeAlpha) + (problem.TurnoverPrice * turnover) + pricedCost,
            Invested = total,
            Short = shorted,
            Names = assets.Length,
            Trades = trades,
            ActiveShare = 1 - overlap,
            TrackingError = Math.Sqrt(variance),
            Turnover = turnover,
            Cost = cost,
            ActiveAlpha = activeAlpha,
        };
    }

    // m·(Σw − B). A large level of alpha must not turn the budget's rounding into a return.
    private static double AlphaOffBudget(Problem problem, double invested)
    {
        var miss = invested - problem.Rows.Lower[SumRows.Budget];
        var alpha = problem.AlphaLevel * miss;
        return Math.Abs(miss) > Rows.Tolerance ? alpha : Math.Clamp(alpha, -1e-9, 1e-9);
    }

    private static (double Charged, double Priced) CostsOf(Problem problem, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        var (charged, priced) = (0.0, 0.0);
        for (int asset = 0, held = 0; asset < problem.Section.Count; asset++)
        {
            var weight = held < assets.Length && assets[held] == asset ? weights[held++] : 0;
            if (weight != 0 || problem.Previous[asset] != 0)
            {
                charged += problem.Costs.Of(asset, weight, problem.Previous[asset]);
                priced += problem.ObjectiveCosts.Of(asset, weight, problem.Previous[asset]);
            }
        }

        return (charged, priced);
    }
}
