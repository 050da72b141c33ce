using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>A concave model of what one asset's part in a split adds to the bound. It guides the choice of a split, and bounds nothing.</summary>
/// <remarks>
/// At the relaxed weight w*, raising D by Δ adds θΔ(w − w*)² to the asset's cost at w. The model is the cheapest mix of a few
/// sample weights, where moving the mean from w* has a quadratic price. A barrier on the mix makes it smooth.
/// </remarks>
internal sealed class AssetWorth
{
    /// <summary>The price of moving the mean, as a share of the asset's own variance.</summary>
    private const double Stiffness = 0.15;

    private static readonly double[] Stops = [0, 0.01, 0.03, 0.06, 0.12, 0.2, 0.35, 0.55, 0.75, 1];

    private readonly List<Sample> _samples = [];
    private readonly double _theta;
    private readonly double _relaxed;
    private readonly double _stiffness;
    private double _tilt;

    /// <param name="table">Just priced.</param>
    /// <param name="entry">Which asset.</param>
    /// <param name="costs">At the relaxation's prices.</param>
    /// <param name="relaxation">Solved on the table.</param>
    /// <param name="paired">Its entry of Nw*.</param>
    public AssetWorth(AssetTable table, int entry, in PieceCosts costs, Relaxation relaxation, double paired)
    {
        var (rows, variance) = (table.Problem.Rows, table.Problem.Section.Risk.VarianceOf(table.AssetAt(entry)) + 1e-12);
        (_theta, _relaxed) = (relaxation.Prices[rows.Risk], relaxation.Dual.Weights[entry]);
        _stiffness = Stiffness * _theta * variance;
        var (block, lane) = Math.DivRem(entry, Kernels.Lanes);
        var assets = costs.At(block);
        if (table.Allowed[entry].Has(Stances.Out))
        {
            Add(0, 0);
        }

        for (var piece = 0; piece < table.Pieces.Depth; piece++)
        {
            foreach (var weight in table.Allowed[entry].Has(Stance.On(piece)) ? WeightsOn(table.Pieces[entry, piece], table.Previous[entry], _relaxed) : [])
            {
                Add(weight, costs.At(assets, block, piece, Vector256.Create(weight))[lane] + relaxation.Prices[rows.Names]);
            }
        }

        // What the present split takes of the asset's risk is left out, beyond its tangent at w*.
        void Add(double weight, double cost)
        {
            var move = weight - _relaxed;
            _samples.Add(new Sample(move, cost - (_theta * move * ((table.Diagonal[entry] * move) - (2 * paired)))));
        }
    }

    public double Theta => _theta;

    public double Relaxed => _relaxed;

    /// <summary>How far the mix has moved from w*, at the last value.</summary>
    public double Move => _tilt / _stiffness;

    /// <summary>The value at one D and Nw*, its slope in D, and minus its second derivative.</summary>
    public (double Value, double Slope, double Curvature) At(double diagonal, double paired, double barrier)
    {
        Span<double> costs = stackalloc double[_samples.Count], shares = stackalloc double[_samples.Count];
        for (var i = 0; i < costs.Length; i++)
        {
            var (move, cost) = _samples[i];
            costs[i] = cost + (_theta * ((diagonal * move * move) - (paired * ((2 * move) + _relaxed))));
        }

        var level = Balance(costs, barrier, shares);
        double value = level - (_tilt * _tilt / (2 * _stiffness)), slope = 0;
        double total = 0, moves = 0, rates = 0, moveSquares = 0, rateSquares = 0, products = 0;
        for (var i = 0; i < costs.Length; i++)
        {
            var move = _samples[i].Move;
            var (rate, ease) = (_theta * move * move, shares[i] * shares[i] / barrier);
            value -= barrier * PortableMath.Log(shares[i]);
            slope += shares[i] * rate;
            (total, moves, rates) = (total + ease, moves + (ease * move), rates + (ease * rate));
            (moveSquares, rateSquares, products) = (moveSquares + (ease * move * move), rateSquares + (ease * rate * rate), products + (ease * move * rate));
        }

        var coupling = products - (moves * rates / total);
        var absorbed = coupling * coupling / (moveSquares - (moves * moves / total) + (1 / _stiffness));
        return (value, slope, Math.Max(rateSquares - (rates * rates / total) - absorbed, 0));
    }

    private static IEnumerable<double> WeightsOn(Interval piece, double previous, double relaxed)
    {
        var near = piece.Nearest(0);
        var far = near == piece.Lower ? piece.Upper : piece.Lower;
        return Stops.Select(stop => near + (stop * (far - near))).Concat([piece.Nearest(previous), piece.Nearest(relaxed)]).Distinct();
    }

    // Finds the tilt at which the mix's mean move pays for itself. Returns the level under the tilted costs.
    private double Balance(ReadOnlySpan<double> costs, double barrier, Span<double> shares)
    {
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var step = 0; ; step++)
        {
            var level = Mix(costs, barrier, shares);
            double mean = 0, total = 0, moves = 0, squares = 0;
            for (var i = 0; i < shares.Length; i++)
            {
                var (move, ease) = (_samples[i].Move, shares[i] * shares[i] / barrier);
                (mean, total, moves, squares) = (mean + (shares[i] * move), total + ease, moves + (ease * move), squares + (ease * move * move));
            }

            var excess = mean - (_tilt / _stiffness);
            var change = excess / (squares - (moves * moves / total) + (1 / _stiffness));
            if (!(excess * change > 1e-4 * barrier) || step == 40)
            {
                return level;
            }

            (low, high) = excess > 0 ? (_tilt, high) : (low, _tilt);
            _tilt = _tilt + change > low && _tilt + change < high && (step < 4 || step % 2 == 0 || double.IsInfinity(high - low)) ? _tilt + change : (low + high) / 2;
        }
    }

    // Each share is the barrier over its cost's height above a level, which is where they sum to 1.
    private double Mix(ReadOnlySpan<double> costs, double barrier, Span<double> shares)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < costs.Length; i++)
        {
            least = Math.Min(least, costs[i] + (_tilt * _samples[i].Move));
        }

        for (var depth = barrier; ;)
        {
            double sum = 0, squares = 0;
            for (var i = 0; i < costs.Length; i++)
            {
                shares[i] = barrier / (costs[i] + (_tilt * _samples[i].Move) - least + depth);
                (sum, squares) = (sum + shares[i], squares + (shares[i] * shares[i]));
            }

            if (!(sum > 1.0001))
            {
                return least - depth;
            }

            depth += barrier * sum * (sum - 1) / squares;
        }
    }

    /// <summary>A weight, as its move from w*, and its cost at D = 0.</summary>
    private readonly record struct Sample(double Move, double Cost);
}
