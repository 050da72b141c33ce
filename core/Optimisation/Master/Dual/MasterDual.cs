using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Ascent;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Risk;
using Column = Portfolio.Core.Optimisation.Master.Dual.CandidateTable.Column;

namespace Portfolio.Core.Optimisation.Master.Dual;

/// <summary>The Lagrangian dual of a master. With pieces fixed and θD above 0, each weight is a continuous function of the prices.</summary>
/// <remarks>Prices are a multiplier for each of the problem's rows, with θ itself for risk, and then y = θF'd.</remarks>
internal sealed class MasterDual(CandidateTable table) : IDualFunction
{
    private readonly Matrix _bySlot = new();
    private readonly OuterProducts _products = new();
    private Rows _rows = null!;
    private double[] _benchmarkFactors = [];
    private double _benchmarkDiagonal;
    private bool _limitsTurnover;
    private bool _limitsRisk;

    private enum BySlot { Slope, Weight, RootOfEase, Count }

    public Span<double> Weights => _bySlot[(int)BySlot.Weight];

    /// <summary>The objective at these weights, less its risk.</summary>
    public double LinearCost { get; private set; }

    /// <summary>d'Ωd at these weights.</summary>
    public double Risk { get; private set; }

    /// <summary>The prices that can move, in the order of <see cref="Curvature"/>.</summary>
    public List<int> Moving { get; } = [];

    /// <param name="limits">The problem's rows as this master has them.</param>
    public void Start(Rows limits)
    {
        (_rows, _limitsTurnover, _limitsRisk) = (limits, limits.IsOn(limits.Turnover), limits.IsOn(limits.Risk));
        (_benchmarkFactors, _benchmarkDiagonal) = table.Problem.Section.Profile.InSplit;
        Moving.Clear();
        Moving.AddRange(Enumerable.Range(limits.Count, table.FactorCount));
        Moving.AddRange(table.DenseRows);
        if (_limitsTurnover)
        {
            Moving.Add(limits.Turnover);
        }

        if (_limitsRisk)
        {
            Moving.Add(limits.Risk);
        }

        _products.Shape(Moving.Count);
        foreach (var (first, end, groupOf) in limits.Sums.Groups)
        {
            _products.AddGrouping(end - first, groupOf, repeated: table.FactorCount);
            Moving.AddRange(Enumerable.Range(first, end - first));
        }
    }

    /// <summary>Takes in the table's new candidates.</summary>
    public void Resize() => _bySlot.Reset((int)BySlot.Count, table.Count);

    public double Evaluate(ReadOnlySpan<double> prices, Span<double> activities)
    {
        var theta = prices[_rows.Risk];
        activities.Clear();
        table.Constants[..(_rows.FirstCount + 1)].CopyTo(activities);
        WriteSlopes(prices);
        var specific = _benchmarkDiagonal + ChooseWeights(theta, prices[_rows.Turnover], ref activities[_rows.Turnover]);
        AddActivities(activities);

        var value = LinearCost + (theta * specific) - _rows.Rebate(_rows.Risk, theta);
        (Risk, activities[_rows.Risk]) = (specific, specific);
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            var y = prices[_rows.Count + factor];
            var (exposure, priced) = (Kernels.Dot(Weights, table.Coefficients[factor]) - _benchmarkFactors[factor], y / theta);
            activities[_rows.Count + factor] = 2 * (exposure - priced);
            activities[_rows.Risk] += priced * priced;
            Risk += exposure * exposure;
            value += y * ((2 * exposure) - priced);
        }

        for (var row = 0; row <= _rows.FirstCount; row++)
        {
            value += (prices[row] * activities[row]) - _rows.Rebate(row, prices[row]);
        }

        return value;
    }

    /// <summary>Minus the Hessian where it was last evaluated: Σ a·a' / (a weight's own curvature), over those that are free.</summary>
    public Matrix Curvature(ReadOnlySpan<double> prices)
    {
        var roots = WriteRootsOfEase(prices[_rows.Risk]);
        _products.Start();
        for (var first = 0; first < roots.Length; first += Kernels.Lanes)
        {
            var isFree = Vector256.GreaterThan(Vector256.Create<double>(roots[first..]), Vector256<double>.Zero);
            for (var lanes = isFree.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var slot = first + (int)uint.TrailingZeroCount(lanes);
                WriteMove(slot, roots[slot], _products.Next(table.Assets[slot]));
            }
        }

        _products.Finish();
        FactorCurvature.Add(_products.Sum, prices.Slice(_rows.Count, table.FactorCount), prices[_rows.Risk], Moving.IndexOf(_rows.Risk));
        return _products.Sum;
    }

    // The part that prices add: 2Fy + A'ν.
    private void WriteSlopes(ReadOnlySpan<double> prices)
    {
        Span<double> scales = stackalloc double[table.Coefficients.Rows], slopes = _bySlot[(int)BySlot.Slope];
        for (var place = 0; place < scales.Length; place++)
        {
            scales[place] = (place < table.FactorCount ? 2 : 1) * prices[Moving[place]];
        }

        table[Column.Slope].CopyTo(slopes);
        Kernels.AddCombination(slopes, scales, table.Coefficients);
        var assets = table.Assets;
        foreach (var (first, end, groupOf) in _rows.Sums.Groups)
        {
            var ofGroups = prices[first..end];
            for (int slot = 0, count = ofGroups.ContainsAnyExcept(0.0) ? assets.Length : 0; slot < count; slot++)
            {
                slopes[slot] += ofGroups[groupOf[assets[slot]]];
            }
        }
    }

    // Returns Σ D·w·(w − 2b).
    private double ChooseWeights(double theta, double turnoverPrice, ref double turnover)
    {
        Span<Vector256<double>> lower = Of(Column.Lower), upper = Of(Column.Upper), benchmark = Of(Column.Benchmark);
        Span<Vector256<double>> previous = Of(Column.Previous), variances = Of(Column.Variance), ownSlopes = Of(Column.Slope);
        Span<Vector256<double>> tolls = Of(Column.Toll), impacts = Of(Column.Impact);
        Span<Vector256<double>> slopes = Kernels.Vectors(_bySlot[(int)BySlot.Slope]), weights = Kernels.Vectors(Weights);
        Vector256<double> cost = default, traded = default, specific = default;
        var hasImpact = table.Problem.PricedCosts.Impact is not null;
        for (var i = 0; i < weights.Length; i++)
        {
            Vector256<double> curvature = variances[i] * theta, b = benchmark[i], p = previous[i];
            Vector256<double> slope = slopes[i] - (curvature * b * 2), toll = tolls[i] + Vector256.Create(turnoverPrice);
            var free = hasImpact
                ? KinkedCost.Minimiser(curvature, slope, toll, impacts[i], p)
                : KinkedCost.Minimiser(KinkedCost.HalfInverse(curvature), slope, toll, p);
            var w = weights[i] = Kernels.Clamp(free, lower[i], upper[i]);
            traded += KinkedCost.Traded(w, p);
            cost += (ownSlopes[i] * w) + (tolls[i] * KinkedCost.Traded(w, p));
            specific += variances[i] * w * (w - b - b);
            if (hasImpact)
            {
                cost += impacts[i] * KinkedCost.Impacted(w, p);
            }
        }

        turnover += Kernels.Sum(traded);
        LinearCost = table.FixedCost + Kernels.Sum(cost);
        return Kernels.Sum(specific);
    }

    private void AddActivities(Span<double> activities)
    {
        var weights = Weights;
        for (var place = table.FactorCount; place < table.Coefficients.Rows; place++)
        {
            activities[Moving[place]] += Kernels.Dot(weights, table.Coefficients[place]);
        }

        var assets = table.Assets;
        foreach (var (first, _, groupOf) in _rows.Sums.Groups)
        {
            for (var slot = 0; slot < assets.Length; slot++)
            {
                activities[first + groupOf[assets[slot]]] += weights[slot];
            }
        }
    }

    // A weight's own curvature is 2θD + 0.75·k/√|w − p|. One at a bound or at p does not move.
    private Span<double> WriteRootsOfEase(double theta)
    {
        Span<Vector256<double>> lower = Of(Column.Lower), upper = Of(Column.Upper), previous = Of(Column.Previous);
        Span<Vector256<double>> variances = Of(Column.Variance), impacts = Of(Column.Impact), weights = Kernels.Vectors(Weights);
        var roots = Kernels.Vectors(_bySlot[(int)BySlot.RootOfEase]);
        for (var i = 0; i < roots.Length; i++)
        {
            var (w, root) = (weights[i], Vector256.Sqrt(Vector256.Abs(weights[i] - previous[i])));
            var isFree = Vector256.GreaterThan(w, lower[i]) & Vector256.LessThan(w, upper[i]) & ~Vector256.Equals(w, previous[i]);
            roots[i] = Vector256.Sqrt(root / ((variances[i] * root * (2 * theta)) + (impacts[i] * 0.75))) & isFree;
        }

        return _bySlot[(int)BySlot.RootOfEase];
    }

    // What so much more of one weight adds to each dense activity.
    private void WriteMove(int slot, double size, Span<double> move)
    {
        ((FactorRisk)table.Problem.Section.Risk).WriteLoadings(table.Assets[slot], 2 * size, move);
        var (place, weight) = (table.FactorCount, Weights[slot]);
        for (; place < table.Coefficients.Rows; place++)
        {
            move[place] = size * table.Coefficients[place, slot];
        }

        if (_limitsTurnover)
        {
            move[place++] = double.CopySign(size, weight - table[Column.Previous][slot]);
        }

        if (_limitsRisk)
        {
            move[place] = 2 * size * table[Column.Variance][slot] * (weight - table[Column.Benchmark][slot]);
        }
    }

    private Span<Vector256<double>> Of(Column column) => Kernels.Vectors(table[column]);
}
