using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Minus the Hessian of the <see cref="SmoothedDual"/>: one outer product for each weight or share that is free to move.</summary>
internal sealed class DualCurvature
{
    private readonly List<Term> _terms = [];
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
        Span<double> shares = dual.Shares, underShares = dual.UnderShares, underWeights = dual.UnderWeights, overWeights = dual.OverWeights,
            benchmark = table.Benchmark, previous = table.Previous, diagonal = table.Diagonal, lower = table.Lower, divide = table.Divide, upper = table.Upper;
        for (var entry = 0; entry < table.Count; entry++)
        {
            var z = shares[entry];
            if (z == 0)
            {
                continue;
            }

            double q = underShares[entry], under = underWeights[entry], over = overWeights[entry];
            double b = benchmark[entry], p = previous[entry], d = diagonal[entry], stiffness = 2 * ((theta * d) + dual.WeightCurvature);
            if (q > 0 && under > lower[entry] && under < divide[entry] && under != p)
            {
                _terms.Add(new Term(entry, 1, 1, under > p ? 1 : -1, 0, 2 * d * (under - b)).Times(Math.Sqrt(z * q / stiffness)));
            }

            if (q < 1 && over > divide[entry] && over < upper[entry] && over != p)
            {
                _terms.Add(new Term(entry, 1, 0, over > p ? 1 : -1, 0, 2 * d * (over - b)).Times(Math.Sqrt(z * (1 - q) / stiffness)));
            }

            if (z < 1 || q is > 0 and < 1)
            {
                var heldUnder = new Term(entry, under, under, Math.Abs(under - p) - p, 1, d * under * (under - b - b));
                var heldOver = new Term(entry, over, b, Math.Abs(over - p) - p, 1, d * over * (over - b - b));
                if (q is > 0 and < 1)
                {
                    _terms.Add(heldUnder.Plus(heldOver.Times(-1)).Times(Math.Sqrt(z / dual.Smoothing)));
                }

                if (z < 1)
                {
                    _terms.Add(heldUnder.Times(q).Plus(heldOver.Times(1 - q)).Times(Math.Sqrt(1 / dual.Smoothing)));
                }
            }
        }
    }

    private void WriteComponent(AssetTable table, int price, Span<double> vector)
    {
        var rows = table.Problem.Rows;
        var terms = CollectionsMarshal.AsSpan(_terms);
        if (price >= rows.Count || price == rows.Beta)
        {
            var scale = price == rows.Beta ? 1 : 2;
            var loadings = price == rows.Beta ? table.Beta : table.Factors[price - rows.Count];
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] = scale * terms[i].Weight * loadings[terms[i].Entry];
            }
        }
        else if (price is >= LimitRows.FirstSector && price < rows.Beta)
        {
            var groups = price < rows.FirstSize ? table.SectorRows : table.SizeRows;
            for (var i = 0; i < terms.Length; i++)
            {
                vector[i] = terms[i].Weight * (groups[terms[i].Entry] == price ? 1 : 0);
            }
        }
        else
        {
            for (var i = 0; i < terms.Length; i++)
            {
                ref var term = ref terms[i];
                vector[i] = price == LimitRows.Budget ? term.Weight : price == rows.Overlap ? term.Overlap
                    : price == rows.Turnover ? term.Turnover : price == rows.Names ? term.Names : term.Risk;
            }
        }
    }

    /// <summary>How one move of one asset changes each activity.</summary>
    private readonly record struct Term(int Entry, double Weight, double Overlap, double Turnover, double Names, double Risk)
    {
        public Term Times(double scale) => new(Entry, scale * Weight, scale * Overlap, scale * Turnover, scale * Names, scale * Risk);

        public Term Plus(Term other) => new(Entry, Weight + other.Weight, Overlap + other.Overlap, Turnover + other.Turnover, Names + other.Names, Risk + other.Risk);
    }
}
