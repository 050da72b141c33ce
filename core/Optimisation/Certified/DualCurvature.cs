using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Minus the Hessian of the <see cref="SmoothedDual"/>: one outer product for each weight or share that is free to move.</summary>
/// <remarks>H = Σ ease × a·a', where a is what the move adds to each activity, and its ease is 1 over its own curvature.</remarks>
internal sealed class DualCurvature
{
    private readonly List<Term> _terms = [];
    private readonly List<int> _entries = [];
    private readonly Matrix _vectors = new();

    /// <summary>Writes the lower triangle for the chosen prices, at the point where the dual was last evaluated.</summary>
    public void Compute(AssetTable table, SmoothedDual dual, ReadOnlySpan<double> prices, ReadOnlySpan<int> chosen, Matrix result)
    {
        var rows = table.Problem.Rows;
        var theta = prices[rows.Risk];
        CollectTerms(table, dual, theta);
        _vectors.Reset(chosen.Length, _terms.Count);
        result.Reset(chosen.Length, chosen.Length);
        for (var i = 0; i < chosen.Length; i++)
        {
            var vector = _vectors[i];
            WriteComponent(table, chosen[i], vector);
            for (var j = 0; j <= i; j++)
            {
                result[i, j] = Kernels.Dot(vector, _vectors[j]);
            }
        }

        // The term y'y/θ. Rows come before factors, so θ's entries with y are in the lower triangle.
        var risk = chosen.IndexOf(rows.Risk);
        for (var i = chosen.Length - table.FactorCount; i < chosen.Length; i++)
        {
            var exposure = prices[chosen[i]] / theta;
            result[i, i] += 2 / theta;
            if (risk >= 0)
            {
                result[i, risk] -= 2 * exposure / theta;
                result[risk, risk] += 2 * exposure * exposure / theta;
            }
        }
    }

    private void CollectTerms(AssetTable table, SmoothedDual dual, double theta)
    {
        _terms.Clear();
        _entries.Clear();
        Span<double> shares = dual.Shares, parts = stackalloc double[table.Pieces.Depth];
        for (var entry = 0; entry < table.Count; entry++)
        {
            if (shares[entry] == 0)
            {
                continue;
            }

            dual.WriteParts(entry, parts);
            var (z, partsSoFar, mix) = (shares[entry], 0.0, default(Term));
            for (var piece = 0; piece < parts.Length; piece++)
            {
                if (parts[piece] == 0)
                {
                    continue;
                }

                var (interval, weight) = (table.Pieces[entry, piece], dual.PieceWeights[piece, entry]);
                if (weight > interval.Lower && weight < interval.Upper && weight != table.Previous[entry])
                {
                    var impact = table.Costs.Impact is { } impacts ? 0.75 * impacts[entry] / Math.Sqrt(Math.Abs(weight - table.Previous[entry])) : 0;
                    var stiffness = (2 * ((theta * table.Diagonal[entry]) + dual.WeightCurvature)) + impact;
                    Add(entry, Term.OfMoving(table, entry, piece, weight), z * parts[piece] / stiffness);
                }

                if (z < 1 || parts[piece] < 1)
                {
                    var (held, q) = (Term.OfHolding(table, entry, piece, weight), piece > 0 ? dual.Choices[piece, entry] : 1);
                    partsSoFar += parts[piece];
                    Add(entry, held.Plus(mix.Times(-1)), q < 1 ? z * partsSoFar / dual.Smoothing : 0);
                    mix = held.Times(q).Plus(mix.Times(1 - q));
                }
            }

            Add(entry, mix, z < 1 ? 1 / dual.Smoothing : 0);
        }
    }

    private void Add(int entry, in Term term, double ease)
    {
        if (ease > 0)
        {
            _terms.Add(term.Times(Math.Sqrt(ease)));
            _entries.Add(entry);
        }
    }

    private void WriteComponent(AssetTable table, int price, Span<double> vector)
    {
        var rows = table.Problem.Rows;
        var terms = CollectionsMarshal.AsSpan(_terms);
        var entries = CollectionsMarshal.AsSpan(_entries);
        if (price >= rows.Count)
        {
            var loadings = table.Factors[price - rows.Count];
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] = 2 * terms[i].Weight * loadings[entries[i]];
            }
        }
        else if (price < rows.Sums.Count)
        {
            table.Sums.WriteRow(price, entries, vector);
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] *= terms[i].Weight;
            }
        }
        else if (price >= rows.FirstOfGroups && price < rows.Names)
        {
            var (first, _, groupOf) = table.Counts.GroupingOf(price);
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] = first + groupOf[entries[i]] == price ? terms[i].Names : 0;
            }
        }
        else
        {
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] = terms[i].In(rows, price);
            }
        }
    }

    /// <summary>How one move of one asset changes each activity. Each piece row has a lane of <paramref name="OnPieces"/>.</summary>
    private readonly record struct Term(
        double Weight, double Overlap, double Turnover, Vector256<double> OnPieces, double Names, double Risk)
    {
        /// <summary>For each unit of weight, within a piece.</summary>
        public static Term OfMoving(AssetTable table, int entry, int piece, double weight)
        {
            var (b, p, onPieces) = (table.Benchmark[entry], table.Previous[entry], Vector256<double>.Zero);
            for (var place = 0; place < table.PieceRows.Length; place++)
            {
                onPieces = onPieces.WithElement(place, table.PieceRows[place].SlopeOf(entry, piece));
            }

            var risk = (2 * table.Diagonal[entry] * (weight - b)) + (table.RiskSlopes?[entry] ?? 0);
            return new(1, weight < b ? 1 : 0, weight > p ? 1 : -1, onPieces, 0, risk);
        }

        /// <summary>From out to this weight on a piece.</summary>
        public static Term OfHolding(AssetTable table, int entry, int piece, double weight)
        {
            var (b, p, onPieces) = (table.Benchmark[entry], table.Previous[entry], Vector256<double>.Zero);
            for (var place = 0; place < table.PieceRows.Length; place++)
            {
                onPieces = onPieces.WithElement(place, table.PieceRows[place].At(entry, piece, weight));
            }

            var risk = (table.Diagonal[entry] * weight * (weight - b - b)) + (weight * (table.RiskSlopes?[entry] ?? 0));
            return new(weight, Math.Min(weight, b), Math.Abs(weight - p) - Math.Abs(p), onPieces, 1, risk);
        }

        /// <summary>For a row that is neither a sum nor of a group.</summary>
        public double In(Rows rows, int row)
        {
            if (row < rows.FirstOnPieces)
            {
                return row == rows.Overlap ? Overlap : Turnover;
            }

            if (row < rows.Names)
            {
                return OnPieces[row - rows.FirstOnPieces];
            }

            return row == rows.Names ? Names : Risk;
        }

        public Term Times(double scale) =>
            new(scale * Weight, scale * Overlap, scale * Turnover, scale * OnPieces, scale * Names, scale * Risk);

        public Term Plus(in Term other) => new(
            Weight + other.Weight, Overlap + other.Overlap, Turnover + other.Turnover, OnPieces + other.OnPieces,
            Names + other.Names, Risk + other.Risk);
    }
}
