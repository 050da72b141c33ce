using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The greatest of a few tangents to |x|^1.5. It is never more than that, and is linear between their crossings.</summary>
internal readonly ref struct ImpactTangents
{
    public const int Most = 12;

    private readonly Span<double> _touches;

    /// <param name="guess">The trade at which it is exact. It is at 0 too.</param>
    /// <param name="range">Of the trade.</param>
    /// <param name="room">For <see cref="Most"/> touches.</param>
    public ImpactTangents(double guess, Interval range, Span<double> room)
    {
        var count = 0;
        (room[count++], room[count++]) = (0, guess);
        foreach (var share in Shares)
        {
            room[count++] = guess + (share * (range.Lower - guess));
            room[count++] = guess + (share * (range.Upper - guess));
        }

        _touches = room[..count];
        _touches.Sort();
    }

    /// <summary>Of the way from the guess to each end of the range.</summary>
    private static ReadOnlySpan<double> Shares => [0.05, 0.12, 0.25, 0.45, 0.8];

    public static double Exact(double trade) => Math.Abs(trade) * Math.Sqrt(Math.Abs(trade));

    public double At(double trade)
    {
        var greatest = 0.0;
        foreach (var touch in _touches)
        {
            greatest = Math.Max(greatest, Root(touch) * ((1.5 * trade) - (0.5 * touch)));
        }

        return greatest;
    }

    /// <summary>Writes where neighbouring tangents cross, plus a shift. Returns how many places that takes.</summary>
    public int WriteCrossings(double shift, Span<double> result)
    {
        var count = 0;
        for (var i = 1; i < _touches.Length; i++)
        {
            // The tangent at t is r·(1.5x − 0.5t), with r = ±√|t|. Neighbours are on one side of 0.
            var (left, right) = (Root(_touches[i - 1]), Root(_touches[i]));
            if (left < right)
            {
                result[count++] = shift + (((left * left) + (left * right) + (right * right)) * double.CopySign(1.0 / 3, left + right));
            }
        }

        return count;
    }

    private static double Root(double trade) => double.CopySign(Math.Sqrt(Math.Abs(trade)), trade);
}
