using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The bound as a differentiable function of the prices, so that Newton's method can maximise it.</summary>
/// <remarks>
/// Each asset's choices (held or not, under or over, its weight) become shares that pay a quadratic cost for leaving a
/// centre. Moving the centres to the last shares and repeating is the proximal point method: it converges to the convex
/// relaxation without the smoothing going to zero. This function guides the search, and is never reported as a bound.
/// </remarks>
internal sealed class SmoothedDual
{
    private readonly Matrix _columns = new();
    private AssetTable _table = new();

    private enum Column { Share, UnderShare, UnderWeight, OverWeight, ShareCentre, UnderShareCentre, UnderWeightCentre, OverWeightCentre, Slope, Weight, Count }

    /// <summary>ε: the difference in gain over which a share goes from 0 to 1.</summary>
    public double Smoothing { get; set; }

    /// <summary>ρ: the curvature added to each weight. A move of 0.1 costs ε.</summary>
    public double WeightCurvature => 100 * Smoothing;

    /// <summary>z: the share in which each entry is held.</summary>
    public Span<double> Shares => _columns[(int)Column.Share];

    /// <summary>The part of that share which is under the benchmark weight.</summary>
    public Span<double> UnderShares => _columns[(int)Column.UnderShare];

    public Span<double> UnderWeights => _columns[(int)Column.UnderWeight];

    public Span<double> OverWeights => _columns[(int)Column.OverWeight];

    /// <summary>The relaxed portfolio: each weight times its share.</summary>
    public Span<double> Weights => _columns[(int)Column.Weight];

    /// <summary>Centres every entry on what exact pricing last chose for it.</summary>
    public void Start(AssetTable table, Pricing pricing)
    {
        _table = table;
        _columns.Reset((int)Column.Count, table.Width);
        for (var entry = 0; entry < table.Count; entry++)
        {
            var weight = pricing.BestWeight(entry);
            UnderShares[entry] = pricing.PrefersUnder(entry) ? 1 : 0;
            (UnderWeights[entry], OverWeights[entry]) = (double.MinNative(weight, table.Divide[entry]), double.MaxNative(weight, table.Divide[entry]));
        }

        foreach (var entry in pricing.Taken)
        {
            Shares[entry] = 1;
        }

        Recentre();
    }

    public void Recentre()
    {
        for (var column = Column.Share; column < Column.ShareCentre; column++)
        {
            _columns[(int)column].CopyTo(_columns[(int)column + (int)Column.ShareCentre]);
        }
    }

    public void Recentre(ReadOnlySpan<double> shares, ReadOnlySpan<double> underShares)
    {
        shares.CopyTo(Shares);
        underShares.CopyTo(UnderShares);
        Recentre();
    }

    /// <summary>The value at these prices. Writes each row's activity, then the gradient in y.</summary>
    public double Evaluate(ReadOnlySpan<double> prices, Span<double> activities)
    {
        var (table, rows) = (_table, _table.Problem.Rows);
        Lagrangian.Slopes(table, prices, _columns[(int)Column.Slope]);
        activities.Clear();
        var value = ChooseShares(prices, activities);
        Span<double> weights = Weights;
        ReadOnlySpan<int> sectors = table.SectorRows, sizes = table.SizeRows;
        var names = activities[rows.Names];
        for (var entry = 0; entry < sectors.Length; entry++)
        {
            if (weights[entry] != 0)
            {
                activities[sectors[entry]] += weights[entry];
                activities[sizes[entry]] += weights[entry];
            }
        }

        activities[rows.Names] = names;
        activities[rows.Beta] = Kernels.Dot(weights, table.Beta);
        activities[rows.Turnover] += table.Problem.PreviousTotal;
        activities[rows.Risk] += table.BenchmarkDiagonal;
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            var exposure = prices[rows.Count + factor] / prices[rows.Risk];
            activities[rows.Count + factor] = 2 * (Kernels.Dot(weights, table.Factors[factor]) - table.BenchmarkFactors[factor] - exposure);
            activities[rows.Risk] += exposure * exposure;
        }

        return value + Lagrangian.WithNothingHeld(table, prices).Value - rows.Rebate(rows.Names, prices[rows.Names]);
    }

    private double ChooseShares(ReadOnlySpan<double> prices, Span<double> activities)
    {
        var (table, rows) = (_table, _table.Problem.Rows);
        double theta = prices[rows.Risk], rho = WeightCurvature, sharpness = 1 / Smoothing, halfSmoothing = Smoothing / 2;
        Vector256<double> toll = Vector256.Create(table.Problem.TurnoverPrice + prices[rows.Turnover]), kappa = Vector256.Create(prices[rows.Overlap]),
            namePrice = Vector256.Create(prices[rows.Names]), zero = Vector256<double>.Zero, one = Vector256<double>.One;
        Vector256<double> value = zero, budget = zero, overlap = zero, traded = zero, names = zero, risk = zero;
        Span<Vector256<double>> slopes = Of(Column.Slope), shares = Of(Column.Share), underShares = Of(Column.UnderShare), weights = Of(Column.Weight),
            underWeights = Of(Column.UnderWeight), overWeights = Of(Column.OverWeight), shareCentres = Of(Column.ShareCentre),
            underShareCentres = Of(Column.UnderShareCentre), underCentres = Of(Column.UnderWeightCentre), overCentres = Of(Column.OverWeightCentre),
            diagonal = Kernels.Vectors(table.Diagonal), benchmark = Kernels.Vectors(table.Benchmark), previous = Kernels.Vectors(table.Previous),
            lower = Kernels.Vectors(table.Lower), divide = Kernels.Vectors(table.Divide), upper = Kernels.Vectors(table.Upper),
            underToll = Kernels.Vectors(table.UnderToll), overToll = Kernels.Vectors(table.OverToll), required = Kernels.Vectors(table.Required);
        for (var i = 0; i < slopes.Length; i++)
        {
            Vector256<double> b = benchmark[i], p = previous[i], curvature = (diagonal[i] * theta) + Vector256.Create(rho);
            var halfInverse = Vector256.Create(0.5) / curvature;
            var slope = slopes[i] - (diagonal[i] * b * (2 * theta));
            var underSlope = slope + kappa - (underCentres[i] * (2 * rho));
            var overSlope = slope - (overCentres[i] * (2 * rho));
            var under = underWeights[i] = Kernels.Clamp(Lagrangian.Minimiser(halfInverse, underSlope, toll, p), lower[i], divide[i]);
            var over = overWeights[i] = Kernels.Clamp(Lagrangian.Minimiser(halfInverse, overSlope, toll, p), divide[i], upper[i]);
            var underCost = Lagrangian.CostAt(under, curvature, underSlope, toll, p) + (underCentres[i] * underCentres[i] * rho) + underToll[i];
            var overCost = Lagrangian.CostAt(over, curvature, overSlope, toll, p) + (overCentres[i] * overCentres[i] * rho) + (kappa * b) + overToll[i];

            var q = underShares[i] = Kernels.Clamp(underShareCentres[i] + ((overCost - underCost) * sharpness), zero, one);
            var cost = (q * underCost) + ((one - q) * overCost) + ((q - underShareCentres[i]) * (q - underShareCentres[i]) * halfSmoothing) + namePrice;
            var z = shares[i] = Kernels.Clamp(shareCentres[i] - (cost * sharpness), required[i], one);
            value += (z * cost) + ((z - shareCentres[i]) * (z - shareCentres[i]) * halfSmoothing);

            Vector256<double> inUnder = z * q, inOver = z - inUnder;
            budget += weights[i] = (inUnder * under) + (inOver * over);
            overlap += (inUnder * under) + (inOver * b);
            traded += (inUnder * Vector256.Abs(under - p)) + (inOver * Vector256.Abs(over - p)) - (z * p);
            names += z;
            risk += diagonal[i] * ((inUnder * under * (under - b - b)) + (inOver * over * (over - b - b)));
        }

        (activities[LimitRows.Budget], activities[rows.Overlap], activities[rows.Turnover]) = (Kernels.Sum(budget), Kernels.Sum(overlap), Kernels.Sum(traded));
        (activities[rows.Names], activities[rows.Risk]) = (Kernels.Sum(names), Kernels.Sum(risk));
        return Kernels.Sum(value);
    }

    private Span<Vector256<double>> Of(Column column) => Kernels.Vectors(_columns[(int)column]);
}
