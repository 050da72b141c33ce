using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>
/// One rebalance as plain arrays: minimise d'Ωd − λ·α'd + λτ·turnover + the priced costs, with each weight 0 or on one of
/// its pieces, and each row within its range. Assets are positions in the cross-section.
/// </summary>
internal sealed class Problem
{
    /// <summary>A change of weight up to this is no trade.</summary>
    public const double NoTrade = 1e-9;

    public Problem(ProblemDraft draft)
    {
        (Section, Previous, PreviousGross) = (draft.Section, draft.Previous, draft.PreviousGross);
        (Lambda, Alpha, Tolerance) = (draft.Lambda, draft.Alpha, draft.Tolerance);
        (TurnoverPrice, PreviousNames) = (Lambda * draft.TurnoverPenalty / draft.Horizon, draft.PreviousNames);
        (Costs, ObjectiveCosts) = (draft.Costs, draft.Costs.Priced(Lambda * draft.CostAversion, draft.Horizon));
        PricedCosts = ObjectiveCosts.OfTradeSize();
        (AlphaLevel, CentredAlpha) = Centred(draft);
        var uninvested = AlphaLevel == 0 ? 0 : Kernels.Total(Section.Benchmark) - draft.Invested.Lower;
        BenchmarkAlpha = Kernels.Dot(Section.Benchmark, CentredAlpha) + (AlphaLevel * uninvested);
        Slopes = new double[Section.Width];
        Kernels.AddScaled(Slopes, -Lambda, CentredAlpha);

        var cutter = new PieceCutter(draft);
        (Pieces, Forced) = (cutter.Pieces, cutter.Forced);
        for (var asset = 0; asset < Section.Count; asset++)
        {
            RequiredNames += Pieces.MustHold(asset) ? 1 : 0;
            CostOfClosing += ObjectiveCosts.IsNone ? 0 : ObjectiveCosts.Of(asset, 0, Previous[asset]);
        }

        var gross = Math.Max(draft.Invested.Upper + (2 * draft.MostShort), 0);
        (LeastSizes, LimitsNames) = (draft.Assets.LeastSize, double.IsFinite(draft.Names.Upper));
        var leastSize = Kernels.Least(LeastSizes.AsSpan(0, Section.Count));
        FewestByBudget = draft.Invested.Contains(0) ? 0 : 1;
        MinNames = (int)Math.Max(draft.Names.Lower, FewestByBudget);
        AsksForNames = MinNames > FewestByBudget || draft.Counts.Exists(count => count.Ranges.Any(range => range.Lower > 0));
        var mayBeSmaller = Forced.Count + (draft.Exempt?.Count ?? 0);
        MaxNames = (int)Math.Min(Math.Min(draft.Names.Upper, Section.Count), mayBeSmaller + Math.Floor((gross + 1e-9) / leastSize));
        MostGross = Math.Min(gross, MaxNames * ProblemDraft.LargestWeight);
        Rows = RowsOf(draft, draft.PieceRules, draft.Counts);
        List<PieceRule> covers = cutter.HasStay ? [.. GroupCovers.Of(Rows, Pieces, Previous)] : [];
        List<CountRule> open = OpenCounts.Of(Rows, MaxNames) is { } count ? [count] : [];
        if (covers.Count + open.Count > 0)
        {
            Rows = RowsOf(draft, [.. draft.PieceRules, .. covers], [.. draft.Counts, .. open]);
        }

        PieceRows = Array.ConvertAll(Rows.Rules, rule => rule.On(Pieces));
        Charges = ObjectiveCosts.OnPieces(Pieces, draft);
    }

    public CrossSection Section { get; }

    public double Lambda { get; }

    public double[] Alpha { get; }

    /// <summary>m. A level that all alphas share. Where the budget fixes Σw at B, α'w is (α − m)'w + m·B.</summary>
    public double AlphaLevel { get; }

    /// <summary>α − m.</summary>
    public double[] CentredAlpha { get; }

    /// <summary>α'b − m·B.</summary>
    public double BenchmarkAlpha { get; }

    /// <summary>−λ(α − m).</summary>
    public double[] Slopes { get; }

    /// <summary>p, for the assets that are still in the universe.</summary>
    public double[] Previous { get; }

    /// <summary>Σ|p|, with the assets that have left the universe: the turnover of closing everything.</summary>
    public double PreviousGross { get; }

    /// <summary>The trades that closing everything takes.</summary>
    public int PreviousNames { get; }

    /// <summary>λτ/H.</summary>
    public double TurnoverPrice { get; }

    /// <summary>As a backtest charges them.</summary>
    public TradingCosts Costs { get; }

    /// <summary>As the objective has them.</summary>
    public TradingCosts ObjectiveCosts { get; }

    /// <summary>Of those, the ones that go by a trade's size.</summary>
    public TradingCosts PricedCosts { get; }

    /// <summary>The others, against being out: a piece row at a price of 1.</summary>
    public PieceRow Charges { get; }

    /// <summary>What closing everything costs in the objective.</summary>
    public double CostOfClosing { get; }

    public Pieces Pieces { get; }

    /// <inheritdoc cref="PieceCutter.Forced"/>
    public SortedDictionary<int, double> Forced { get; }

    public Rows Rows { get; }

    /// <summary>The coefficients of each of <see cref="Rows.Rules"/>.</summary>
    public PieceRow[] PieceRows { get; }

    public int MinNames { get; }

    /// <summary>The most names that the limit, the universe and the least weight allow.</summary>
    public int MaxNames { get; }

    /// <summary>Whether <see cref="MaxNames"/> was asked for.</summary>
    public bool LimitsNames { get; }

    /// <summary>The least size of each position, before any limit on trading.</summary>
    public double[] LeastSizes { get; }

    /// <summary>How many names the budget alone asks for.</summary>
    public int FewestByBudget { get; }

    /// <summary>Whether a limit asks for more names than that, in all or in a group.</summary>
    public bool AsksForNames { get; }

    /// <summary>How many assets may not be out.</summary>
    public int RequiredNames { get; }

    /// <summary>No portfolio within the limits has a greater Σ|w|.</summary>
    public double MostGross { get; }

    /// <summary>The gap within which a portfolio is optimal.</summary>
    public double Tolerance { get; }

    /// <summary>Whether some row has an empty range.</summary>
    public bool IsContradictory => Enumerable.Range(0, Rows.Count).Any(row => Rows[row].IsEmpty);

    /// <summary>The objective, less its risk, when nothing is held.</summary>
    public double CostOfNothing => (Lambda * BenchmarkAlpha) + (TurnoverPrice * PreviousGross) + CostOfClosing;

    /// <summary>The least θ. With it in place of 0 the bound loses a twentieth of the tolerance at most.</summary>
    public double LeastRiskWeight => Rows.RiskFloor > 0 ? Math.Min(1e-3, 0.05 * Tolerance / Rows.RiskFloor) : 1;

    /// <summary>The size of a usual position, as a scale.</summary>
    public double TypicalWeight => 1.0 / Math.Clamp(MaxNames, 1, 50);

    /// <summary>More than any portfolio within the limits can score, so a lower bound above it proves that there is none.</summary>
    public double ObjectiveCeiling
    {
        get
        {
            var (profile, traded) = (Section.Profile, MostGross + PreviousGross);
            var risk = Math.Min(Rows.RiskCap, 2 * ((MostGross * MostGross * profile.LargestAssetVariance) + profile.Variance));
            var worstAlpha = MostGross * Kernels.MaxMagnitude(Slopes);
            var costs = (TurnoverPrice * traded) + ObjectiveCosts.Most(traded, shorted: MostGross);
            var constant = Lambda * BenchmarkAlpha;
            return constant + (1e-9 * Math.Abs(constant)) + (1.01 * (risk + worstAlpha + costs)) + (10 * Tolerance);
        }
    }

    /// <summary>Whether a bound's θ has fallen as far as it can, so that only a search that is not convex can go on.</summary>
    public bool IsUnderFloorAt(double[] prices) => Rows.RiskFloor > 0 && prices[Rows.Risk] <= 2 * LeastRiskWeight;

    /// <summary>The activity of a row that is not risk, when nothing is held.</summary>
    public double WhenAllOut(int row)
    {
        if (row == Rows.Turnover)
        {
            return PreviousGross;
        }

        return PieceRows.ElementAtOrDefault(row - Rows.FirstOnPieces)?.WhenAllOut ?? 0;
    }

    /// <summary>What holding an asset adds to a row that is neither a sum nor risk, against being out.</summary>
    public double Activity(int row, int asset, int piece, double weight)
    {
        if (row == Rows.Overlap)
        {
            return Math.Min(weight, Section.Benchmark[asset]);
        }

        if (row == Rows.Turnover)
        {
            return Math.Abs(weight - Previous[asset]) - Math.Abs(Previous[asset]);
        }

        if (row < Rows.FirstOfGroups)
        {
            return PieceRows[row - Rows.FirstOnPieces].At(asset, piece, weight);
        }

        return row == Rows.Names || Rows.Counts.Counts(row, asset) ? 1 : 0;
    }

    /// <summary>Whether a portfolio is within every limit, judged from its weights alone.</summary>
    public bool Admits(Allocation portfolio)
    {
        var (measures, required) = (portfolio.Measures, 0);
        Span<double> activities = stackalloc double[Rows.Risk];
        for (var i = 0; i < portfolio.Assets.Length; i++)
        {
            var (asset, weight) = (portfolio.Assets[i], portfolio.Weights[i]);
            if (Pieces.Nearest(asset, weight) is var piece && (piece < 0 || !(Pieces[asset, piece].DistanceTo(weight) <= Rows.Tolerance)))
            {
                return false;
            }

            Rows.Sums.AddColumn(asset, weight, activities);
            Rows.Counts.Add(asset, 1, activities);
            required += Pieces.MustHold(asset) ? 1 : 0;
        }

        (activities[Rows.Overlap], activities[Rows.Turnover]) = (1 - measures.ActiveShare, measures.Turnover);
        activities[Rows.Names] = measures.Names;
        for (var rule = 0; rule < Rows.Rules.Length; rule++)
        {
            activities[Rows.FirstOnPieces + rule] = Rows.Rules[rule].Measure?.Invoke(portfolio) ?? Rows.Rules[rule].Range.Lower;
        }

        for (var row = 0; row < activities.Length; row++)
        {
            if (!Rows.IsMet(row, activities[row]))
            {
                return false;
            }
        }

        var band = new Interval(Math.Sqrt(Math.Max(Rows.RiskFloor, 0)), Math.Sqrt(Rows.RiskCap));
        return band.DistanceTo(measures.TrackingError) <= Rows.Tolerance && (required == RequiredNames || OnlyDustIsLeftOut(portfolio));
    }

    // A level that is small beside the spread does no harm.
    private static (double Level, double[] Alpha) Centred(ProblemDraft draft)
    {
        var mean = Kernels.Total(draft.Alpha) / Math.Max(draft.Section.Count, 1);
        if (!draft.Invested.IsPoint || !(Math.Abs(mean) > Kernels.MaxMagnitude(draft.Alpha) / 4))
        {
            return (0, draft.Alpha);
        }

        var centred = new double[draft.Section.Width];
        for (var asset = 0; asset < draft.Section.Count; asset++)
        {
            centred[asset] = draft.Alpha[asset] - mean;
        }

        return (mean, centred);
    }

    private bool OnlyDustIsLeftOut(Allocation portfolio) => Enumerable.Range(0, Section.Count).Except(portfolio.Assets)
        .All(asset => !Pieces.MustHold(asset) || (Pieces.MayHold(asset) && Pieces[asset, Pieces.Nearest(asset, 0)].DistanceTo(0) <= Rows.Tolerance));

    private Rows RowsOf(ProblemDraft draft, List<PieceRule> pieceRules, List<CountRule> counts)
    {
        PieceRule[] rules = pieceRules is [] ? [] : [.. pieceRules.OrderBy(rule => rule.Slope is null)];
        var (rows, band) = (draft.Sums.ToRows(rules, [.. counts]), draft.TrackingError);
        for (var rule = 0; rule < rules.Length; rule++)
        {
            rows[rows.FirstOnPieces + rule] = rules[rule].Range;
        }

        for (var place = 0; place < counts.Count; place++)
        {
            foreach (var (group, range) in counts[place].Ranges.Index())
            {
                rows[rows.Counts.Groupings[place].First + group] = range;
            }
        }

        rows[SumRows.Budget] = draft.Invested;
        rows.Upper[rows.Overlap] = draft.MostOverlap;
        rows.Upper[rows.Turnover] = draft.MostTurnover;
        rows[rows.Names] = new Interval(MinNames, MaxNames);
        rows[rows.Risk] = new Interval(band.Lower > 0 ? band.Lower * band.Lower : double.NegativeInfinity, band.Upper * band.Upper);
        return rows;
    }
}
