using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation;

/// <summary>One rebalance: minimise d'Ωd − λ·α'd + λτ·turnover within the limits. Assets are positions in the cross-section.</summary>
internal sealed class RebalanceProblem
{
    /// <summary>Counting names needs a least weight. This one stands in when min_weight is off.</summary>
    private const double TokenWeight = 1e-8;

    /// <param name="section">The date's data.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="holdings">The portfolio before trading.</param>
    /// <param name="alpha">α after smoothing and noise, padded; null for the data's own.</param>
    /// <param name="excluded">The assets that may not be held unless they must be; null for none.</param>
    public RebalanceProblem(CrossSection section, StrategySettings settings, Holdings holdings, double[]? alpha = null, bool[]? excluded = null)
    {
        (Section, Holdings, Alpha, Excluded) = (section, holdings, alpha ?? section.Alpha, excluded);
        Settings = holdings.IsCash && settings.MaxTurnover is not null ? settings with { MaxTurnover = null } : settings;
        Previous = new double[section.Width];
        for (var i = 0; i < holdings.Assets.Length; i++)
        {
            PreviousTotal += holdings.Weights[i];
            if (section.PositionOf(holdings.Assets[i]) is >= 0 and var position)
            {
                Previous[position] = holdings.Weights[i];
            }
        }

        BenchmarkAlpha = Kernels.Dot(section.Benchmark, Alpha);
        (MinWeight, MaxActiveWeight) = (settings.MinWeight ?? 0, settings.MaxActiveWeight ?? double.PositiveInfinity);
        MinNames = Math.Max(settings.MinNames ?? 1, 1);
        MaxNames = (int)Math.Min(Math.Min(settings.MaxNames ?? int.MaxValue, section.Count), Math.Floor((1 + 1e-9) / MinWeight));
        Rows = new LimitRows(this);
    }

    public CrossSection Section { get; }

    /// <summary>The settings as they apply: from cash there is no turnover cap.</summary>
    public StrategySettings Settings { get; }

    public Holdings Holdings { get; }

    public double[] Alpha { get; }

    public bool[]? Excluded { get; }

    /// <summary>p, for the assets that are still in the universe.</summary>
    public double[] Previous { get; }

    /// <summary>The sum of all earlier weights, with those that have left the universe.</summary>
    public double PreviousTotal { get; }

    public double BenchmarkAlpha { get; }

    public double MinWeight { get; }

    public double MaxActiveWeight { get; }

    public int MinNames { get; }

    /// <summary>The most names that the setting, the universe and the least weight allow.</summary>
    public int MaxNames { get; }

    public LimitRows Rows { get; }

    /// <summary>λτ.</summary>
    public double TurnoverPrice => Settings.Lambda * Settings.TurnoverPenalty;

    /// <summary>The least θ. With it in place of 0 the bound loses a twentieth of the tolerance at most.</summary>
    public double LeastRiskWeight => Rows.RiskFloor > 0 ? Math.Min(1e-3, 0.05 * Settings.OptimalityTolerance / Rows.RiskFloor) : 1;

    /// <summary>More than any portfolio within the limits can score, so a lower bound above it proves that there is none.</summary>
    public double ObjectiveCeiling
    {
        get
        {
            var mostRisk = Math.Min(Rows.RiskCap, 2 * (Section.Profile.LargestAssetVariance + Section.Profile.Variance));
            var worstAlpha = Kernels.MaxMagnitude(Alpha) + Math.Abs(BenchmarkAlpha);
            return (1.01 * (mostRisk + (Settings.Lambda * worstAlpha) + (TurnoverPrice * (1 + PreviousTotal)))) + (10 * Settings.OptimalityTolerance);
        }
    }

    public RebalanceProblem With(StrategySettings settings) => new(Section, settings, Holdings, Alpha, Excluded);

    /// <summary>The least weight at which an asset may be held.</summary>
    public double Lower(int asset) => Math.Max(MinWeight, Section.Benchmark[asset] - MaxActiveWeight);

    /// <summary>The least weight that a master gives a candidate, so that each counts as a name.</summary>
    public double MasterLower(int asset) => MinNames > 1 ? Math.Max(Lower(asset), Math.Min(TokenWeight, Upper(asset))) : Lower(asset);

    public double Upper(int asset) => Math.Min(1, Section.Benchmark[asset] + MaxActiveWeight);

    /// <summary>Whether leaving the asset out would break max_active_weight.</summary>
    public bool MustHold(int asset) => Section.Benchmark[asset] > MaxActiveWeight;

    public bool MayHold(int asset) => Lower(asset) <= Upper(asset) && Upper(asset) > 0 && (Excluded is null || !Excluded[asset] || MustHold(asset));
}
