using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Prices at which the bound proved that a problem has no portfolio. They often do so for one with looser limits too.</summary>
/// <param name="Rows">That problem's.</param>
/// <param name="Prices">As <see cref="Lagrangian"/> has them.</param>
internal sealed record Refutation(Rows Rows, double[] Prices)
{
    /// <summary>The prices for another problem on the same date, so many times as far from rest. A row that is new stays at rest.</summary>
    public double[] For(AssetTable table, double scale)
    {
        var (rows, prices) = (table.Rows, Lagrangian.RestingPrices(table));
        Carry(SumRows.Budget, SumRows.Budget, count: 1);
        Carry(Rows.Overlap, rows.Overlap, rows.FirstOnPieces - rows.Overlap);
        Carry(Rows.Names, rows.Names, count: 1);
        foreach (var (place, rule) in rows.Rules.Index())
        {
            var earlier = Rows.Find(rule.Name);
            Carry(earlier ?? 0, rows.FirstOnPieces + place, count: earlier is null ? 0 : 1);
        }

        foreach (var (i, coefficients) in rows.Sums.Dense.Index())
        {
            var earlier = Array.IndexOf(Rows.Sums.Dense, coefficients);
            Carry(SumRows.FirstDense + earlier, SumRows.FirstDense + i, count: earlier < 0 ? 0 : 1);
        }

        foreach (var groups in rows.Sums.Groups)
        {
            var earlier = Array.Find(Rows.Sums.Groups, each => each.GroupOf == groups.GroupOf);
            Carry(earlier?.First ?? 0, groups.First, count: earlier is null ? 0 : groups.End - groups.First);
        }

        foreach (var (rule, grouping) in rows.CountRules.Zip(rows.Counts.Groupings))
        {
            if (Array.FindIndex(Rows.CountRules, each => each.Name == rule.Name) is >= 0 and var earlier)
            {
                Carry(Rows.Counts.Groupings[earlier].First, grouping.First, rule.Ranges.Length);
            }
        }

        // y is θ times an exposure, which stays the same.
        var theta = Prices[Rows.Risk];
        prices[rows.Risk] = rows.Admissible(rows.Risk, theta > 1 ? 1 + (scale * (theta - 1)) : theta);
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            prices[rows.Count + factor] = Prices[Rows.Count + factor] * prices[rows.Risk] / theta;
        }

        return prices;

        void Carry(int from, int to, int count)
        {
            for (var i = 0; i < count; i++)
            {
                prices[to + i] = scale * Prices[from + i];
            }
        }
    }
}
