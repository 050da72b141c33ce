using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Ascent;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The bound as a differentiable function of the prices, so that Newton's method can maximise it.</summary>
/// <remarks>
/// Each asset's choices (held or not, each piece against those before it, its weight) become shares that pay a quadratic cost
/// for leaving a centre. Moving the centres to the last shares and repeating is the proximal point method: it converges to the
/// convex relaxation without the smoothing going to zero. This function guides the search, and is never reported as a bound.
/// </remarks>
internal sealed class SmoothedDual : IDualFunction
{
    private readonly Matrix _choiceCentres = new();
    private readonly Matrix _weightCentres = new();
    private readonly Matrix _pieceShares = new();
    private readonly Matrix _columns = new();
    private AssetTable _table = new();
    private bool _countsGroups;

    private enum Column { Slope, Weight, Count }

    /// <summary>ε: the difference in gain over which a share goes from 0 to 1.</summary>
    public double Smoothing { get; set; }

    /// <summary>ρ: the curvature added to each weight. A move of 0.1 costs ε.</summary>
    public double WeightCurvature => 100 * Smoothing;

    /// <summary>By entry. Row 0 is the share that is held, and each later row its piece's share against the pieces before it.</summary>
    public Matrix Choices { get; } = new();

    /// <summary>The weight on each piece, by entry.</summary>
    public Matrix PieceWeights { get; } = new();

    /// <summary>z: the share in which each entry is held.</summary>
    public Span<double> Shares => Choices[0];

    /// <summary>The relaxed portfolio: each weight times its share.</summary>
    public Span<double> Weights => _columns[(int)Column.Weight];

    /// <summary>Writes each piece's part of what an entry holds. They sum to 1.</summary>
    public void WriteParts(int entry, Span<double> parts)
    {
        var left = 1.0;
        for (var piece = parts.Length - 1; piece > 0; piece--)
        {
            parts[piece] = left * Choices[piece, entry];
            left -= parts[piece];
        }

        parts[0] = left;
    }

    /// <summary>Centres every entry on what exact pricing last chose for it.</summary>
    public void Start(AssetTable table, Pricing pricing)
    {
        var depth = table.Pieces.Depth;
        (_table, _countsGroups) = (table, table.Rows.LimitsNamesInGroups());
        _columns.Reset((int)Column.Count, table.Width);
        _pieceShares.Reset(table.PieceRows.Length > 0 ? depth : 0, table.Width);
        foreach (var matrix in (ReadOnlySpan<Matrix>)[Choices, PieceWeights, _choiceCentres, _weightCentres])
        {
            matrix.Reset(depth, table.Width);
        }

        pricing.PieceWeights.All.CopyTo(PieceWeights.All);
        for (var entry = 0; entry < table.Count; entry++)
        {
            var best = pricing.BestPiece(entry);
            Choices[best, entry] = best > 0 ? 1 : 0;
        }

        foreach (var entry in pricing.Taken)
        {
            Shares[entry] = 1;
        }

        Recentre();
    }

    public void Recentre()
    {
        Choices.All.CopyTo(_choiceCentres.All);
        PieceWeights.All.CopyTo(_weightCentres.All);
    }

    public void Recentre(ReadOnlySpan<double> choices)
    {
        choices.CopyTo(Choices.All);
        Recentre();
    }

    public double Evaluate(ReadOnlySpan<double> prices, Span<double> activities)
    {
        var (table, rows) = (_table, _table.Rows);
        Lagrangian.Slopes(table, prices, _columns[(int)Column.Slope]);
        activities.Clear();
        var value = ChooseShares(prices, activities);
        Span<double> weights = Weights;
        table.Sums.AddActivities(weights, activities);
        if (_countsGroups)
        {
            table.Counts.AddAll(Shares, activities);
        }

        activities[rows.Turnover] += table.Problem.PreviousGross;
        activities[rows.Risk] += table.BenchmarkDiagonal + (table.RiskSlopes is { } riskSlopes ? Kernels.Dot(weights, riskSlopes) : 0);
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
        var rows = _table.Problem.Rows;
        var costs = new PieceCosts(_table, prices, _columns[(int)Column.Slope], WeightCurvature);
        double sharpness = 1 / Smoothing, halfSmoothing = Smoothing / 2;
        Vector256<double> namePrice = Vector256.Create(prices[rows.Names]), zero = Vector256<double>.Zero, one = Vector256<double>.One;
        Vector256<double> value = zero, budget = zero, overlap = zero, traded = zero, names = zero, risk = zero;
        Span<Vector256<double>> shares = Kernels.Vectors(Choices.All), centres = Kernels.Vectors(_choiceCentres.All);
        Span<Vector256<double>> pieceWeights = Kernels.Vectors(PieceWeights.All), weights = Kernels.Vectors(Weights);
        Span<Vector256<double>> diagonal = Kernels.Vectors(_table.Diagonal);
        var pieceShares = Kernels.Vectors(_pieceShares.All);
        pieceShares.Clear();
        for (var block = 0; block < costs.Blocks; block++)
        {
            var assets = costs.At(block);
            var cost = ChoosePieces(costs, assets, block, shares, centres, pieceWeights) + namePrice;
            var z = shares[block] = Kernels.Clamp(centres[block] - (cost * sharpness), one & costs.Barred(block, Stances.Out), one);
            value += (z * cost) + ((z - centres[block]) * (z - centres[block]) * halfSmoothing);
            names += z;

            var (left, weight) = (z, zero);
            for (var piece = Choices.Rows - 1; piece >= 0 && left != zero; piece--)
            {
                var at = (piece * costs.Blocks) + block;
                Vector256<double> share = piece > 0 ? left * shares[at] : left, w = pieceWeights[at], b = assets.Benchmark;
                left -= share;
                weight += share * w;
                overlap += share * Vector256.MinNative(w, b);
                traded += share * KinkedCost.Traded(w, assets.Previous);
                risk += share * diagonal[block] * w * (w - b - b);
                if (!pieceShares.IsEmpty)
                {
                    pieceShares[at] = share;
                }
            }

            budget += weights[block] = weight;
        }

        (activities[SumRows.Budget], activities[rows.Overlap]) = (Kernels.Sum(budget), Kernels.Sum(overlap));
        activities[rows.Turnover] = Kernels.Sum(traded);
        WritePieceRows(activities[rows.FirstOnPieces..]);
        (activities[rows.Names], activities[rows.Risk]) = (Kernels.Sum(names), Kernels.Sum(risk));
        return Kernels.Sum(value);
    }

    private void WritePieceRows(Span<double> activities)
    {
        Span<Vector256<double>> shares = Kernels.Vectors(_pieceShares.All), weights = Kernels.Vectors(PieceWeights.All);
        for (var place = 0; place < _table.PieceRows.Length; place++)
        {
            var (row, sloped) = (_table.PieceRows[place], Vector256<double>.Zero);
            var slopes = row.Slopes is null ? [] : Kernels.Vectors(row.Slopes.All);
            for (var at = 0; at < slopes.Length; at++)
            {
                sloped += shares[at] * slopes[at] * weights[at];
            }

            var constant = row.Constants is null ? 0 : Kernels.Dot(_pieceShares.All, row.Constants.All);
            activities[place] = row.WhenAllOut + constant + Kernels.Sum(sloped);
        }
    }

    // Returns the cost of being held.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> ChoosePieces(
        in PieceCosts costs, in PieceCosts.Assets assets, int block,
        Span<Vector256<double>> shares, Span<Vector256<double>> centres, Span<Vector256<double>> weights)
    {
        Vector256<double> zero = Vector256<double>.Zero, one = Vector256<double>.One, forbidden = Vector256.Create(AssetTable.Forbidden);
        var (held, rho, smoothing) = (forbidden, WeightCurvature, Smoothing);
        var weightCentres = Kernels.Vectors(_weightCentres.All);
        for (var piece = 0; piece < Choices.Rows; piece++)
        {
            var (at, barred) = ((piece * costs.Blocks) + block, costs.Barred(block, Stance.On(piece)));
            if (Vector256.AllWhereAllBitsSet(barred))
            {
                shares[at] = zero;
                continue;
            }

            var centre = weightCentres[at];
            var cost = costs.Least(assets, block, piece, centre * (-2 * rho), out weights[at]) + (centre * centre * rho) + (forbidden & barred);
            if (piece == 0)
            {
                held = cost;
                continue;
            }

            var q = shares[at] = Kernels.Clamp(centres[at] + ((held - cost) * (1 / smoothing)), zero, one);
            held = (q * cost) + ((one - q) * held) + ((q - centres[at]) * (q - centres[at]) * (smoothing / 2));
        }

        return held;
    }
}
