using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>
/// Exact pricing: each asset's gain from being held, the best set at those gains, and the lower bound that follows.
/// The bound is valid at any prices, however they were found. Only the floor's branching has another.
/// </summary>
internal sealed class Pricing
{
    /// <summary>Taken off the bound, times the size of its terms, so that rounding cannot lift it above the truth.</summary>
    public const double RoundingAllowance = 1e-13;

    private readonly Matrix _columns = new();
    private readonly NameChooser _chooser = new();
    private readonly GroupQuotas _quotas = new();
    private AssetTable _table = new();

    private enum Column { Slope, Gain, Count }

    /// <summary>The lower bound at the last prices, for portfolios that keep to the table's allowed stances.</summary>
    public double Bound { get; private set; }

    /// <summary>The entries taken at the last prices.</summary>
    public ReadOnlySpan<int> Taken => _chooser.Taken;

    /// <summary>The change in the Lagrangian from holding each entry at its best weight; negative is good.</summary>
    public Span<double> Gains => _columns[(int)Column.Gain];

    /// <summary>s at the last prices.</summary>
    public ReadOnlySpan<double> Slopes => _columns[(int)Column.Slope];

    /// <summary>The same on each piece, by entry.</summary>
    public Matrix PieceGains { get; } = new();

    /// <summary>The best weight on each piece, by entry.</summary>
    public Matrix PieceWeights { get; } = new();

    /// <summary>Of equals, the later.</summary>
    public int BestPiece(int entry)
    {
        var best = 0;
        for (var piece = 1; piece < PieceGains.Rows; piece++)
        {
            best = PieceGains[piece, entry] <= PieceGains[best, entry] ? piece : best;
        }

        return best;
    }

    public double BestWeight(int entry) => PieceWeights[BestPiece(entry), entry];

    public Candidate CandidateAt(int entry) => new(_table.AssetAt(entry), BestPiece(entry), BestWeight(entry));

    /// <summary>Prices every entry and returns the bound. Prices that lean on no limit are first moved to rest.</summary>
    public double Price(AssetTable table, Span<double> prices)
    {
        var rows = table.Rows;
        for (var row = 0; row < rows.Count; row++)
        {
            prices[row] = rows.Admissible(row, prices[row]);
        }

        ComputeGains(table, prices, tiltScale: 0, tilt: []);
        if (!Choose())
        {
            return Bound = double.PositiveInfinity;
        }

        // A gain that is not a number is never taken, and the sum would not show it.
        if (Taken.Length < table.MinNames || !double.IsFinite(Kernels.Dot(Slopes, Slopes)))
        {
            return Bound = double.NegativeInfinity;
        }

        var (bound, magnitude) = Lagrangian.WithNothingHeld(table, prices);
        var gains = Gains;
        foreach (var entry in Taken)
        {
            bound += gains[entry];
            magnitude += Math.Abs(gains[entry]);
        }

        bound -= RoundingAllowance * (magnitude + (table.Problem.MostGross * Kernels.MaxMagnitude(_columns[(int)Column.Slope])));
        return Bound = double.IsFinite(bound) && prices[rows.Risk] > 0 ? bound : double.NegativeInfinity;
    }

    /// <summary>Computes gains with a term added to the slopes. They rank moves, and bound nothing.</summary>
    public void ComputeGains(AssetTable table, ReadOnlySpan<double> prices, double tiltScale, ReadOnlySpan<double> tilt)
    {
        (_table, Bound) = (table, double.NegativeInfinity);
        if (_columns.Stride != table.Width || PieceGains.Rows != table.Pieces.Depth)
        {
            _columns.Reset((int)Column.Count, table.Width);
            PieceGains.Reset(table.Pieces.Depth, table.Width);
            PieceWeights.Reset(table.Pieces.Depth, table.Width);
        }

        Lagrangian.Slopes(table, prices, _columns[(int)Column.Slope]);
        if (tiltScale != 0)
        {
            Kernels.AddScaled(_columns[(int)Column.Slope], tiltScale, tilt);
        }

        var costs = new PieceCosts(table, prices, _columns[(int)Column.Slope], extraCurvature: 0);
        var (depth, forbidden) = (PieceGains.Rows, Vector256.Create(AssetTable.Forbidden));
        Span<Vector256<double>> gains = Kernels.Vectors(Gains), pieceGains = Kernels.Vectors(PieceGains.All), weights = Kernels.Vectors(PieceWeights.All);
        for (var block = 0; block < gains.Length; block++)
        {
            var (assets, best) = (costs.At(block), forbidden);
            for (var piece = 0; piece < depth; piece++)
            {
                var at = (piece * gains.Length) + block;
                var cost = costs.Least(assets, block, piece, Vector256<double>.Zero, out weights[at]);
                pieceGains[at] = Vector256.ConditionalSelect(costs.Barred(block, Stance.On(piece)), forbidden, cost);
                best = Vector256.MinNative(best, pieceGains[at]);
            }

            gains[block] = best;
        }
    }

    /// <summary>Takes the best set at the present gains. False when the limits on names allow none.</summary>
    public bool Choose() => _chooser.Choose(Gains[.._table.Count], _table.Allowed, _table.MinNames, _table.MaxNames);

    /// <summary>The taken set, or where that may break the counts in groups, one like it that does not.</summary>
    public void WriteTaken(Candidates candidates)
    {
        var hasQuotas = _table.Rows.LimitsNamesInGroups() && _quotas.Choose(_table, Gains, _table.Allowed, Taken.Length);
        candidates.Clear();
        foreach (var entry in hasQuotas ? _quotas.Taken : Taken)
        {
            candidates.Add(CandidateAt(entry));
        }
    }

    /// <summary>A price of a name at which the taken set is what each asset would choose alone.</summary>
    public double NamePrice() => _chooser.NamePrice();

    /// <summary>Forbids each stance that would lift the bound to the cutoff, as no better portfolio can have it.</summary>
    /// <remarks>
    /// A portfolio scores at least L₀ + Σ gᵢ over its names, and the taken set T has the least such sum, B. Its only constraint is
    /// the count of all names, since those in groups are priced into g. So forcing one asset changes the best set by one exchange:
    ///   i in T, on piece k:      B − gᵢ + gᵢₖ
    ///   i not in T, on piece k:  B + gᵢₖ − (the worst of T that may leave, or 0 if that is less and the count may grow)
    ///   i in T, out:             B − gᵢ + (the best outside T, or 0 if that is more and the count may shrink)
    /// </remarks>
    /// <returns>The least bound on the portfolios so ruled out.</returns>
    public double RuleOutStances(double cutoff)
    {
        var (leastRuledOut, entryCost, exitCost) = (double.PositiveInfinity, _chooser.CostOfMakingRoom(), _chooser.CostOfReplacing());
        var gains = Gains;
        for (var entry = 0; entry < _table.Count; entry++)
        {
            var isTaken = _chooser.IsTaken(entry);
            var heldBase = Bound + (isTaken ? -gains[entry] : entryCost);
            var stances = _table.Allowed[entry];
            for (var piece = 0; piece < PieceGains.Rows; piece++)
            {
                Test(ref stances, Stance.On(piece), heldBase + PieceGains[piece, entry]);
            }

            Test(ref stances, Stances.Out, isTaken ? heldBase + exitCost : Bound);
            if (stances != _table.Allowed[entry])
            {
                _table.Allow(entry, stances);
            }
        }

        return leastRuledOut;

        void Test(ref Stances stances, Stances stance, double bound)
        {
            if ((stances & stance) != 0 && bound >= cutoff)
            {
                stances &= ~stance;
                leastRuledOut = Math.Min(leastRuledOut, bound);
            }
        }
    }
}
