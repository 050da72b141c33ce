using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>One side of a decision about one asset.</summary>
/// <param name="Entry">The asset.</param>
/// <param name="Stances">What it may still do on this side.</param>
/// <param name="Distance">How far that moves its share in the relaxation; 0 when the share was already whole.</param>
internal readonly record struct Branch(int Entry, Stances Stances, double Distance);

/// <summary>Picks the decision whose two sides should both lift the bound most, learning from earlier ones (pseudo-costs).</summary>
internal sealed class BranchChooser
{
    /// <summary>A share this close to 0 or 1 is decided.</summary>
    private const double Whole = 1e-3;

    // The four kinds of side: out, held, not under, under.
    private const int Kinds = 4;

    private AssetTable _table = new();
    private double[] _liftSums = [];
    private int[] _liftCounts = [];
    private double[] _priors = [];
    private double _totalLift;
    private double _totalPrior;

    /// <summary>How many undecided shares the last choice was made from.</summary>
    public int Undecided { get; private set; }

    public void Start(AssetTable table)
    {
        _table = table;
        Buffers.Reset(ref _liftSums, Kinds * table.Count);
        Buffers.Reset(ref _liftCounts, Kinds * table.Count);
        Buffers.Reset(ref _priors, Kinds * table.Count);
        (_totalLift, _totalPrior) = (0, 0);
    }

    public void Learn(Branch branch, double lift)
    {
        if (branch.Distance > Whole)
        {
            var index = IndexOf(branch);
            _liftSums[index] += lift / branch.Distance;
            _liftCounts[index]++;
            (_totalLift, _totalPrior) = (_totalLift + lift, _totalPrior + (_priors[index] * branch.Distance));
        }
    }

    /// <summary>The side nearer to the relaxation, then the other. Null when every asset is decided.</summary>
    /// <param name="dual">The node's relaxation.</param>
    /// <param name="gains">Its exact gains.</param>
    /// <param name="namePrice">Its price of a name.</param>
    public (Branch Near, Branch Far)? Choose(SmoothedDual dual, ReadOnlySpan<double> gains, double namePrice)
    {
        (Branch Near, Branch Far)? best = null;
        var bestScore = double.NegativeInfinity;
        Undecided = 0;
        Span<double> shares = dual.Shares, underShares = dual.UnderShares, underWeights = dual.UnderWeights, overWeights = dual.OverWeights;
        var allowed = _table.Allowed;
        for (var entry = 0; entry < allowed.Length; entry++)
        {
            double z = shares[entry], q = underShares[entry], under = underWeights[entry], over = overWeights[entry];
            var closeness = -Math.Abs(gains[entry] + namePrice);
            if ((allowed[entry] & Stances.Out) != 0 && allowed[entry] != Stances.Out)
            {
                Consider(new Branch(entry, Stances.Out, z), new Branch(entry, Stances.Held, 1 - z), (q * under) + ((1 - q) * over), closeness);
            }

            if ((allowed[entry] & Stances.Held) == Stances.Held)
            {
                Consider(new Branch(entry, ~Stances.Under, z * q), new Branch(entry, Stances.Under, 1 - (z * q)), q < 1 ? over - under : 0, closeness);
            }
        }

        return best;

        // With nothing undecided the bound is short for another reason, and the closest call is the best guess.
        void Consider(Branch one, Branch other, double weightApart, double closeness)
        {
            var isUndecided = weightApart > 1e-7 && Math.Min(one.Distance, other.Distance) > Whole;
            Undecided += isUndecided ? 1 : 0;
            var score = isUndecided ? ExpectedLift(one, weightApart) * ExpectedLift(other, weightApart) : closeness;
            if (score > bestScore)
            {
                (best, bestScore) = (one.Distance < other.Distance ? (one, other) : (other, one), score);
            }
        }
    }

    private static int IndexOf(Branch branch) =>
        (Kinds * branch.Entry) + branch.Stances switch { Stances.Out => 0, Stances.Held => 1, Stances.Under => 2, _ => 3 };

    // Until a side has been tried, its lift is guessed from the square of the weight that it moves.
    private double ExpectedLift(Branch branch, double weightApart)
    {
        var index = IndexOf(branch);
        _priors[index] = weightApart * weightApart;
        var guess = _priors[index] * (_totalLift > 0 ? _totalLift / _totalPrior : 1);
        return branch.Distance * ((guess / 2) + _liftSums[index]) / (0.5 + _liftCounts[index]);
    }
}
