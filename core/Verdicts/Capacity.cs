using Portfolio.Core.Numerics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>One size of fund, with its net excess return a year over the judged periods, and what it did after the hold-out.</summary>
internal sealed record CapacityPoint(int Configuration, double FundSize, double ExcessReturn, HeldOut? HeldOut)
{
    public bool DidNotHold => HeldOut is { BeatItsBenchmark: false };
}

/// <summary>How the winner's return changes with the fund's size, which is a fact about a fund and not a choice.</summary>
/// <param name="Points">At least two, from the smallest. They have the winner's other settings, and no failed seed.</param>
/// <param name="IsWholeStudy">Whether nothing else is swept, so that there is nothing to choose between.</param>
internal sealed record Capacity(List<CapacityPoint> Points, bool IsWholeStudy)
{
    /// <summary>The first two neighbouring sizes between which the excess return falls to 0.</summary>
    public (CapacityPoint Above, CapacityPoint Below)? Crossing =>
        Points.Zip(Points.Skip(1)).Where(pair => pair.First.ExcessReturn > 0 && pair.Second.ExcessReturn <= 0).ToList() is [var first, ..]
            ? first
            : null;

    /// <summary>The size at which it does, on a straight line against the logarithm of the size.</summary>
    public double? BreakEven => Crossing is var (above, below)
        ? above.FundSize * PortableMath.Pow(below.FundSize / above.FundSize, above.ExcessReturn / (above.ExcessReturn - below.ExcessReturn))
        : null;

    /// <summary>Null unless an axis sweeps fund_size alone. The trials must be in the order of the ranking.</summary>
    public static Capacity? Of(Sweep sweep, IReadOnlyList<ConfigurationResult> trials)
    {
        var sizeAxis = Array.FindIndex(sweep.Plan.Axes, axis => axis.SettingNames().SequenceEqual([Liquidity.FundSize.Name]));
        if (sizeAxis < 0 || trials is not [{ Rank: 1 } best, ..])
        {
            return null;
        }

        var points = new List<CapacityPoint>();
        var winners = OtherCoordinates(best);
        var isWholeStudy = true;
        foreach (var each in trials)
        {
            if (!OtherCoordinates(each).SequenceEqual(winners))
            {
                isWholeStudy = false;
            }
            else if (each is { Seeds.Failed: 0, ExcessReturn: { } excess }
                && Liquidity.FundSize.NumberIn(sweep.Configuration(each.Number)) is { } size)
            {
                points.Add(new(each.Number, size, excess, each.HeldOut));
            }
        }

        return points.Count < 2 ? null : new([.. points.OrderBy(point => point.FundSize)], isWholeStudy);

        int[] OtherCoordinates(ConfigurationResult each) => [.. sweep.Coordinates(each.Number).Where((_, axis) => axis != sizeAxis)];
    }
}
