using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A linear programme in which each group mixes its corners in shares that sum to 1, and each row must come to 0.</summary>
/// <remarks>The last groups are the rows' own, one each in order. Their first two corners cost the same.</remarks>
internal sealed class CornerTable
{
    public const int CornersOfRow = 3;

    private readonly List<int> _starts = [0];
    private readonly List<int> _groupOf = [];
    private double[] _costs = [];

    /// <summary>One row for each limit, by corner.</summary>
    public Matrix Activities { get; } = new();

    public int Rows => Activities.Rows;

    public int Groups => _starts.Count - 1;

    public int Corners => _starts[^1];

    public Span<double> Costs => _costs.AsSpan(0, Activities.Stride);

    /// <summary>For each row, at least the sum of its terms' sizes in any mix that meets it.</summary>
    private double[] Magnitudes { get; set; } = [];

    public int Start(int group) => _starts[group];

    public int End(int group) => _starts[group + 1];

    public int GroupOfRow(int row) => Groups - Rows + row;

    /// <summary>What <see cref="Limit"/> has left a row.</summary>
    public Interval RangeOf(int row) => new(-Activities[row, Start(GroupOfRow(row))], -Activities[row, End(GroupOfRow(row)) - 1]);

    public int GroupOf(int corner) => _groupOf[corner];

    /// <summary>The first of a group's corners that have the least cost.</summary>
    public int Cheapest(int group, ReadOnlySpan<double> costs)
    {
        var cheapest = Start(group);
        var least = costs[cheapest];
        for (int corner = cheapest + 1, end = End(group); corner < end; corner++)
        {
            // Arithmetic, because a branch on costs is mispredicted.
            cheapest += (corner - cheapest) * (costs[corner] < least ? 1 : 0);
            least = double.MinNative(least, costs[corner]);
        }

        return cheapest;
    }

    /// <summary>At least the size of the terms in a combination of rows.</summary>
    public double Magnitude(ReadOnlySpan<double> rowWeights)
    {
        var magnitude = 0.0;
        for (var row = 0; row < Rows; row++)
        {
            magnitude += Math.Abs(rowWeights[row]) * Magnitudes[row];
        }

        return magnitude;
    }

    public void Clear()
    {
        _starts.RemoveRange(1, Groups);
        _groupOf.Clear();
    }

    public void AddGroup(int corners)
    {
        for (var corner = 0; corner < corners; corner++)
        {
            _groupOf.Add(Groups);
        }

        _starts.Add(_groupOf.Count);
    }

    /// <summary>Adds the rows' own groups, each of three corners, and makes every number 0.</summary>
    public void AddRows(int count)
    {
        for (var row = 0; row < count; row++)
        {
            AddGroup(CornersOfRow);
        }

        Activities.Reset(count, Corners);
        Buffers.Reset(ref _costs, Activities.Stride);
        Magnitudes = Magnitudes.Length == count ? Magnitudes : new double[count];
    }

    /// <summary>Once a row's activities are written, keeps their sum in a range. Above a threshold, each unit of it has a cost.</summary>
    public void Limit(int row, Interval range, double threshold = double.PositiveInfinity, double unitCost = 0)
    {
        var reach = Kernels.MaxMagnitude(Activities[row]) * (Groups - Rows);
        var (lower, upper) = (range.Nearest(Math.Min(-reach, threshold)), range.Nearest(reach));
        var (first, bend) = (Start(GroupOfRow(row)), Math.Clamp(threshold, lower, upper));
        (Activities[row, first], Activities[row, first + 1], Activities[row, first + 2]) = (-lower, -bend, -upper);
        _costs[first + 2] = unitCost * (upper - bend);
        Magnitudes[row] = reach + Math.Max(reach, -threshold);
    }
}
