using Portfolio.Core.Markets;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A problem while its terms are being added. It starts with no limit and no cost.</summary>
internal sealed class ProblemDraft
{
    /// <summary>Bounds a weight that nothing else does, since a master's variables need bounds.</summary>
    public const double LargestWeight = 100;

    /// <param name="section">The date's data, with the benchmark to use.</param>
    /// <param name="holdings">The portfolio before trading.</param>
    public ProblemDraft(CrossSection section, Holdings holdings)
    {
        (Section, Assets, Previous) = (section, new AssetLimits(section.Count), new double[section.Width]);
        for (var i = 0; i < holdings.Assets.Length; i++)
        {
            PreviousGross += Math.Abs(holdings.Weights[i]);
            if (section.PositionOf(holdings.Assets[i]) is >= 0 and var position)
            {
                Previous[position] = holdings.Weights[i];
                PreviousNames += Math.Abs(holdings.Weights[i]) > Problem.NoTrade ? 1 : 0;
            }
        }
    }

    public CrossSection Section { get; }

    /// <summary>p, for the assets that are still in the universe.</summary>
    public double[] Previous { get; }

    /// <summary>Σ|p|, with the assets that have left the universe.</summary>
    public double PreviousGross { get; }

    /// <summary>The trades that closing everything takes.</summary>
    public int PreviousNames { get; }

    /// <summary>λ.</summary>
    public required double Lambda { get; init; }

    /// <summary>α, padded.</summary>
    public required double[] Alpha { get; init; }

    /// <summary>The gap within which a portfolio is optimal.</summary>
    public required double Tolerance { get; init; }

    /// <summary>The assets that stay out unless they cannot; null for none.</summary>
    public bool[]? Unwanted { get; init; }

    /// <summary>A weight that each of some assets may take, whatever its limits say; null for none.</summary>
    public IReadOnlyDictionary<int, double>? Exempt { get; init; }

    public AssetLimits Assets { get; }

    public SumLimits Sums { get; } = new();

    public List<PieceRule> PieceRules { get; } = [];

    public List<CountRule> Counts { get; } = [];

    /// <summary>Whether keeping the previous weight is a piece of its own, as <see cref="TradesOn"/> needs.</summary>
    public bool TellsTradesApart { get; set; }

    /// <inheritdoc cref="Pieces.Barrier"/>
    public double Barrier { get; set; } = double.PositiveInfinity;

    /// <summary>τ.</summary>
    public double TurnoverPenalty { get; set; }

    public TradingCosts Costs { get; set; } = TradingCosts.None;

    /// <summary>How much of the costs the objective has.</summary>
    public double CostAversion { get; set; } = 1;

    /// <summary>H, the periods over which the objective spreads what is paid once.</summary>
    public double Horizon { get; set; } = 1;

    /// <summary>For Σw.</summary>
    public Interval Invested { get; set; } = Interval.All;

    public Interval Names { get; set; } = Interval.All;

    public Interval TrackingError { get; set; } = Interval.All;

    public double MostOverlap { get; set; } = double.PositiveInfinity;

    public double MostTurnover { get; set; } = double.PositiveInfinity;

    public double MostShort { get; set; } = double.PositiveInfinity;

    /// <summary>What the budget and the limit on shorts leave any one weight.</summary>
    public Interval PossibleWeights => new(-Math.Min(MostShort, LargestWeight), Math.Min(Invested.Upper + MostShort + 1e-9, LargestWeight));

    /// <summary>1 if being on this piece is a trade, less 1 if being out is one.</summary>
    public double TradesOn(int asset, Interval piece) =>
        (piece.FurthestFrom(Previous[asset]) > Problem.NoTrade ? 1 : 0) - (Math.Abs(Previous[asset]) > Problem.NoTrade ? 1 : 0);
}
