using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>
/// Exact pricing: each asset's gain from being held, the best set at those gains, and the lower bound that follows.
/// Every bound that the product reports comes from here, and it is valid at any prices, however they were found.
/// </summary>
internal sealed class Pricing
{
    /// <summary>Taken off the bound, times the size of its terms, so that rounding cannot lift it above the truth.</summary>
    private const double RoundingAllowance = 1e-13;

    private readonly Matrix _columns = new();
    private readonly NameChooser _chooser = new();
    private AssetTable _table = new();

    private enum Column { Slope, UnderGain, OverGain, UnderWeight, OverWeight, Gain, Count }

    /// <summary>The lower bound at the last prices, for portfolios that keep to the table's allowed stances.</summary>
    public double Bound { get; private set; }

    /// <summary>The entries taken at the last prices.</summary>
    public ReadOnlySpan<int> Taken => _chooser.Taken;

    /// <summary>The change in the Lagrangian from holding each entry at its best weight; negative is good.</summary>
    public Span<double> Gains => _columns[(int)Column.Gain];

    public double UnderGain(int entry) => _columns[(int)Column.UnderGain, entry];

    public double OverGain(int entry) => _columns[(int)Column.OverGain, entry];

    public bool PrefersUnder(int entry) => UnderGain(entry) < OverGain(entry);

    public double BestWeight(int entry) => _columns[(int)(PrefersUnder(entry) ? Column.UnderWeight : Column.OverWeight), entry];

    public Candidate CandidateAt(int entry) => new(_table.Assets[entry], PrefersUnder(entry), BestWeight(entry));

    /// <summary>Prices every entry and returns the bound. Prices that lean on no limit are first moved to rest.</summary>
    public double Price(AssetTable table, Span<double> prices)
    {
        var rows = table.Problem.Rows;
        for (var row = 0; row < rows.Count; row++)
        {
            prices[row] = rows.Admissible(row, prices[row]);
        }

        ComputeGains(table, prices, tiltScale: 0, tilt: []);
        if (!Choose())
        {
            return Bound = double.PositiveInfinity;
        }

        var (bound, magnitude) = Lagrangian.WithNothingHeld(table, prices);
        var gains = Gains;
        foreach (var entry in Taken)
        {
            bound += gains[entry];
            magnitude += Math.Abs(gains[entry]);
        }

        bound -= RoundingAllowance * (magnitude + Kernels.MaxMagnitude(_columns[(int)Column.Slope]));
        return Bound = double.IsFinite(bound) && prices[rows.Risk] > 0 ? bound : double.NegativeInfinity;
    }

    /// <summary>Computes gains with a term added to the slopes. They rank moves, and bound nothing.</summary>
    public void ComputeGains(AssetTable table, ReadOnlySpan<double> prices, double tiltScale, ReadOnlySpan<double> tilt)
    {
        (_table, Bound) = (table, double.NegativeInfinity);
        if (_columns.Stride != table.Width)
        {
            _columns.Reset((int)Column.Count, table.Width);
        }

        Lagrangian.Slopes(table, prices, _columns[(int)Column.Slope]);
        if (tiltScale != 0)
        {
            Kernels.AddScaled(_columns[(int)Column.Slope], tiltScale, tilt);
        }

        var rows = table.Problem.Rows;
        double theta = prices[rows.Risk], kappa = prices[rows.Overlap];
        var toll = Vector256.Create(table.Problem.TurnoverPrice + prices[rows.Turnover]);
        Span<Vector256<double>> slopes = Of(Column.Slope), gains = Of(Column.Gain), underGains = Of(Column.UnderGain), overGains = Of(Column.OverGain),
            underWeights = Of(Column.UnderWeight), overWeights = Of(Column.OverWeight), diagonal = Kernels.Vectors(table.Diagonal),
            benchmark = Kernels.Vectors(table.Benchmark), previous = Kernels.Vectors(table.Previous), lower = Kernels.Vectors(table.Lower),
            divide = Kernels.Vectors(table.Divide), upper = Kernels.Vectors(table.Upper), underToll = Kernels.Vectors(table.UnderToll),
            overToll = Kernels.Vectors(table.OverToll);
        for (var i = 0; i < slopes.Length; i++)
        {
            // With no curvature the minimiser runs off to a bound, which is where a linear cost is least.
            var curvature = diagonal[i] * theta;
            var halfInverse = Vector256.Create(0.5) / Vector256.MaxNative(curvature, Vector256.Create(1e-200));
            var overSlope = slopes[i] - (curvature * benchmark[i] * 2);
            var underSlope = overSlope + Vector256.Create(kappa);
            var under = underWeights[i] = Kernels.Clamp(Lagrangian.Minimiser(halfInverse, underSlope, toll, previous[i]), lower[i], divide[i]);
            var over = overWeights[i] = Kernels.Clamp(Lagrangian.Minimiser(halfInverse, overSlope, toll, previous[i]), divide[i], upper[i]);
            underGains[i] = Lagrangian.CostAt(under, curvature, underSlope, toll, previous[i]) + underToll[i];
            overGains[i] = Lagrangian.CostAt(over, curvature, overSlope, toll, previous[i]) + (benchmark[i] * kappa) + overToll[i];
            gains[i] = Vector256.MinNative(underGains[i], overGains[i]);
        }
    }

    /// <summary>Takes the best set at the present gains. False when the limits on names allow none.</summary>
    public bool Choose() => _chooser.Choose(Gains[.._table.Count], _table.Allowed, _table.Problem.MinNames, _table.Problem.MaxNames);

    public void WriteTaken(Candidates candidates)
    {
        candidates.Clear();
        foreach (var entry in Taken)
        {
            candidates.Add(CandidateAt(entry));
        }
    }

    /// <summary>A price of a name at which the taken set is what each asset would choose alone.</summary>
    public double NamePrice() => _chooser.NamePrice();

    /// <summary>Forbids each stance that would lift the bound to the cutoff, as no better portfolio can have it.</summary>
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
            Test(ref stances, Stances.Under, heldBase + UnderGain(entry));
            Test(ref stances, Stances.Over, heldBase + OverGain(entry));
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

    private Span<Vector256<double>> Of(Column column) => Kernels.Vectors(_columns[(int)column]);
}
