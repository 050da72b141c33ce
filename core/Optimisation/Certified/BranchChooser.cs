using System.Numerics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>One side of a decision about one asset, or about a count of names.</summary>
/// <param name="Entry">The asset's entry, or the count's place among <see cref="AssetTable.NameCounts"/>.</param>
/// <param name="Stances">What the asset may still do on this side.</param>
/// <param name="Distance">How far that moves its share in the relaxation; 0 when the share was already whole.</param>
internal readonly record struct Branch(int Entry, Stances Stances, double Distance)
{
    public Branch(int count, Interval names, double distance)
        : this(count, Stances.None, distance) => Names = names;

    /// <summary>The count's range; null for an asset.</summary>
    public Interval? Names { get; }

    /// <summary>Under which its lifts are remembered. It is the same in every node.</summary>
    public int Key { get; init; }
}

/// <summary>Picks the decision whose two sides should both lift the bound most, learning from earlier ones (pseudo-costs).</summary>
internal sealed class BranchChooser
{
    /// <summary>A share this close to 0 or 1 is decided.</summary>
    private const double Whole = 1e-3;

    private const double LeastPartOfName = 0.02;

    private AssetTable _table = new();
    private double[] _liftSums = [];
    private int[] _liftCounts = [];
    private double[] _priors = [];
    private double _totalLift;
    private double _totalPrior;

    /// <summary>How many undecided shares the last choice was made from.</summary>
    public int Undecided { get; private set; }

    // Each stance has two sides: it alone, and all but it.
    private int Kinds => 2 * (1 + _table.Pieces.Depth);

    private int FirstKeyOfCounts => Kinds * _table.Problem.Section.Count;

    public void Start(AssetTable table)
    {
        _table = table;
        var keys = FirstKeyOfCounts + (2 * table.Rows.Count);
        Buffers.Reset(ref _liftSums, keys);
        Buffers.Reset(ref _liftCounts, keys);
        Buffers.Reset(ref _priors, keys);
        (_totalLift, _totalPrior) = (0, 0);
    }

    public void Learn(Branch branch, double lift)
    {
        if (branch.Distance > Whole)
        {
            var index = branch.Key;
            _liftSums[index] += lift / branch.Distance;
            _liftCounts[index]++;
            (_totalLift, _totalPrior) = (_totalLift + lift, _totalPrior + (_priors[index] * branch.Distance));
        }
    }

    /// <summary>The side nearer to the relaxation, then the other. Null when every asset is decided.</summary>
    /// <param name="table">The node's entries.</param>
    /// <param name="dual">Its relaxation.</param>
    /// <param name="gains">Its exact gains.</param>
    /// <param name="namePrice">Its price of a name.</param>
    public (Branch Near, Branch Far)? Choose(AssetTable table, SmoothedDual dual, ReadOnlySpan<double> gains, double namePrice)
    {
        (Branch Near, Branch Far)? best = null;
        var bestScore = double.NegativeInfinity;
        (_table, Undecided) = (table, 0);
        var depth = _table.Pieces.Depth;
        var allowed = _table.Allowed;
        Span<double> shares = dual.Shares, parts = stackalloc double[depth];
        for (var entry = 0; entry < allowed.Length; entry++)
        {
            if (BitOperations.PopCount((uint)allowed[entry]) < 2)
            {
                continue;
            }

            dual.WriteParts(entry, parts);
            double z = shares[entry], closeness = -Math.Abs(gains[entry] + namePrice), size = 0, mean = 0;
            for (var piece = 0; piece < depth; piece++)
            {
                size += parts[piece] * Math.Abs(dual.PieceWeights[piece, entry]);
                mean += parts[piece] * dual.PieceWeights[piece, entry];
            }

            if (allowed[entry].Has(Stances.Out))
            {
                Consider(new Branch(entry, Stances.Out, z), new Branch(entry, Stances.Held, 1 - z), size, closeness);
            }

            // Deciding one of two pieces decides the other.
            var others = BitOperations.PopCount((uint)(allowed[entry] & Stances.Held)) - 1;
            for (int piece = 0, left = others > 1 ? depth : others; piece < depth && left > 0; piece++)
            {
                if (allowed[entry].Has(Stance.On(piece)))
                {
                    var apart = parts[piece] < 1 ? Math.Abs(dual.PieceWeights[piece, entry] - mean) / (1 - parts[piece]) : 0;
                    var share = z * parts[piece];
                    Consider(new Branch(entry, ~Stance.On(piece), share), new Branch(entry, Stance.On(piece), 1 - share), apart, closeness);
                    left--;
                }
            }
        }

        // A count is fractional only where a share is, so it is not one more undecided.
        var undecided = Undecided;
        foreach (var (fewer, more) in undecided > 0 && !_table.Counts.IsEmpty ? FractionalCounts(shares) : [])
        {
            Consider(fewer, more, weightApart: 2.0 / _table.MaxNames, closeness: 0);
        }

        Undecided = undecided;
        return best;

        // With nothing undecided the bound is short for another reason, and the closest call is the best guess.
        void Consider(Branch one, Branch other, double weightApart, double closeness)
        {
            (one, other) = (one with { Key = KeyOf(one) }, other with { Key = KeyOf(other) });
            var isUndecided = weightApart > 1e-7 && Math.Min(one.Distance, other.Distance) > Whole;
            Undecided += isUndecided ? 1 : 0;
            var score = isUndecided ? ExpectedLift(one, weightApart) * ExpectedLift(other, weightApart) : closeness;
            if (score > bestScore)
            {
                (best, bestScore) = (one.Distance < other.Distance ? (one, other) : (other, one), score);
            }
        }
    }

    /// <summary>For a whole relaxation that its master faults: the stance that the master's prices most prefer, and then the rest.</summary>
    /// <param name="dual">The node's relaxation.</param>
    /// <param name="pricing">At the master's prices.</param>
    /// <param name="namePrice">The relaxation's price of a name.</param>
    public (Branch Near, Branch Far)? ChooseByRegret(SmoothedDual dual, Pricing pricing, double namePrice)
    {
        (Branch Near, Branch Far)? best = null;
        var greatest = 0.01 * _table.Problem.Tolerance;
        Span<double> parts = stackalloc double[_table.Pieces.Depth];
        for (var entry = 0; entry < _table.Count; entry++)
        {
            dual.WriteParts(entry, parts);
            var present = 0.0;
            for (var piece = 0; piece < parts.Length; piece++)
            {
                present = dual.Shares[entry] * parts[piece] > 0.5 ? pricing.PieceGains[piece, entry] + namePrice : present;
            }

            var held = pricing.Gains[entry] + namePrice;
            var prefersOut = held > 0 && _table.Allowed[entry].Has(Stances.Out);
            var (stance, gain) = prefersOut ? (Stances.Out, 0) : (Stance.On(pricing.BestPiece(entry)), held);
            if (present - gain > greatest && _table.Allowed[entry] != stance && _table.Allowed[entry].Has(stance))
            {
                (best, greatest) = ((new Branch(entry, stance, 0), new Branch(entry, ~stance, 0)), present - gain);
            }
        }

        return best;
    }

    private List<(Branch Fewer, Branch More)> FractionalCounts(ReadOnlySpan<double> shares)
    {
        var (rows, sides) = (_table.Rows, new List<(Branch, Branch)>());
        Span<double> counts = stackalloc double[rows.Names];
        _table.Counts.AddAll(shares, counts);
        for (var row = rows.FirstOfGroups; row < rows.Names; row++)
        {
            var (whole, place) = (Math.Floor(counts[row]), row - rows.FirstOfGroups);
            var part = counts[row] - whole;
            if (Math.Min(part, 1 - part) > LeastPartOfName && rows[row].Contains(whole) && rows[row].Contains(whole + 1))
            {
                sides.Add((new(place, Interval.AtMost(whole), part), new(place, Interval.AtLeast(whole + 1), 1 - part)));
            }
        }

        return sides;
    }

    private int KeyOf(Branch branch)
    {
        if (branch.Names is { } range)
        {
            return FirstKeyOfCounts + (2 * branch.Entry) + (double.IsFinite(range.Lower) ? 1 : 0);
        }

        var (stances, first) = ((uint)branch.Stances, Kinds * _table.AssetAt(branch.Entry));
        var isAlone = BitOperations.IsPow2(stances);
        return first + (isAlone ? 2 * BitOperations.TrailingZeroCount(stances) : (2 * BitOperations.TrailingZeroCount(~stances)) + 1);
    }

    // Until a side has been tried, its lift is guessed from the square of the weight that it moves.
    private double ExpectedLift(Branch branch, double weightApart)
    {
        var index = branch.Key;
        _priors[index] = weightApart * weightApart;
        var guess = _priors[index] * (_totalLift > 0 ? _totalLift / _totalPrior : 1);
        return branch.Distance * ((guess / 2) + _liftSums[index]) / (0.5 + _liftCounts[index]);
    }
}
