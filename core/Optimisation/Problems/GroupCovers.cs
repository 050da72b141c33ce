namespace Portfolio.Core.Optimisation.Problems;

/// <summary>Cover inequalities: a group that has drifted past its limit needs a whole trade to bring it back.</summary>
/// <remarks>
/// Without them the bound pays for only a sliver of that trade, and rounding drops it.
/// Take an upper limit U, and let qᵢ be pᵢ where the asset may stay, else its least weight. If Σqᵢ > U, every portfolio has
/// wᵢ &lt; pᵢ for some asset that may stay. That asset is out, or on a piece that reaches under pᵢ. A lower limit is the mirror image.
/// </remarks>
internal static class GroupCovers
{
    /// <summary>Each is a row in every Newton step, so only the smallest breaches get one.</summary>
    private const int Most = 16;

    /// <summary>Far above what the tolerances of a row and of its weights could add up to.</summary>
    private const double LeastBreach = 1e-6;

    public static IEnumerable<PieceRule> Of(Rows rows, Pieces pieces, double[] previous)
    {
        var breaches = new List<(double Size, int Row, int Direction, GroupRows Groups)>();
        foreach (var groups in rows.Sums.Groups)
        {
            var reaches = ReachesWithoutChoice(groups, pieces, previous);
            for (var row = groups.First; row < groups.End; row++)
            {
                breaches.Add((reaches[row - groups.First].Lower - rows.Upper[row], row, -1, groups));
                breaches.Add((rows.Lower[row] - reaches[row - groups.First].Upper, row, 1, groups));
            }
        }

        return breaches
            .Where(breach => breach.Size > LeastBreach)
            .OrderBy(breach => breach.Size)
            .Take(Most)
            .Select(breach => Cover(breach.Groups, breach.Row, breach.Direction, pieces, previous));
    }

    // Each group's total, if only the assets that have to trade do.
    private static Interval[] ReachesWithoutChoice(GroupRows groups, Pieces pieces, double[] previous)
    {
        var totals = new Interval[groups.End - groups.First];
        for (var asset = 0; asset < pieces.Allowed.Length; asset++)
        {
            var own = MayStay(pieces, asset, previous[asset]) ? Interval.At(previous[asset]) : Reach(pieces, asset);
            ref var total = ref totals[groups.GroupOf[asset]];
            total = new Interval(total.Lower + own.Lower, total.Upper + own.Upper);
        }

        return totals;
    }

    private static Interval Reach(Pieces pieces, int asset) => pieces.MustHold(asset) ? pieces.Span(asset) : pieces.Span(asset).Including(0);

    private static bool MayStay(Pieces pieces, int asset, double previous)
    {
        var stay = pieces.Depth - 1;
        return previous == 0 ? !pieces.MustHold(asset) : pieces.Has(asset, stay) && pieces[asset, stay] == Interval.At(previous);
    }

    private static PieceRule Cover(GroupRows groups, int row, int direction, Pieces pieces, double[] previous)
    {
        return new PieceRule($"cover {row} {direction}", Interval.AtLeast(1), Measure: null)
        {
            WhenAllOut = Enumerable.Range(0, pieces.Allowed.Length).Where(IsMember).Sum(asset => Helps(asset, Interval.At(0))),
            Constant = (asset, piece) => IsMember(asset) ? Helps(asset, piece) - Helps(asset, Interval.At(0)) : 0,
        };

        bool IsMember(int asset) => groups.First + groups.GroupOf[asset] == row && MayStay(pieces, asset, previous[asset]);

        int Helps(int asset, Interval piece) => (direction > 0 ? piece.Upper > previous[asset] : piece.Lower < previous[asset]) ? 1 : 0;
    }
}
