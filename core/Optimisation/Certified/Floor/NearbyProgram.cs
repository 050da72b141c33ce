using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A solved programme cut down to its cheapest moves, with its cost as one more row. It finds prices, and bounds nothing.</summary>
internal sealed class NearbyProgram(CornerTable whole, RegionProgram program, CornerLifts lifts, CornerSimplex simplex)
{
    /// <summary>It keeps a quarter of the moves, and at least so many.</summary>
    private const int FewMoves = 200;

    private readonly List<(int Group, int Corner)> _moves = [];
    private readonly List<double> _rates = [];
    private readonly List<int> _kept = [];
    private double[] _isResting = [];

    public CornerTable Table { get; } = new();

    public int CostRow => whole.Rows;

    /// <param name="costScale">Makes the row of costs about as large as the others.</param>
    /// <param name="mostCost">That row's limit, before scaling.</param>
    public void Write(double costScale, double mostCost)
    {
        ListMoves();
        KeepCheapest();
        Table.AddRows(whole.Rows + 1);
        var kept = CollectionsMarshal.AsSpan(_kept);
        for (var row = 0; row < whole.Rows; row++)
        {
            Kernels.Gather(whole.Activities[row], kept, Table.Activities[row]);
            var resting = Kernels.Dot(whole.Activities[row], _isResting);
            for (var corner = 0; corner < CornerTable.CornersOfRow; corner++)
            {
                var (from, to) = (whole.Start(whole.GroupOfRow(row)) + corner, Table.Start(Table.GroupOfRow(row)) + corner);
                (Table.Activities[row, to], Table.Activities[CostRow, to]) = (whole.Activities[row, from] + resting, whole.Costs[from]);
            }
        }

        Kernels.Gather(whole.Costs, kept, Table.Activities[CostRow]);
        Kernels.Scale(Table.Activities[CostRow], costScale);
        Table.Limit(CostRow, Interval.AtMost(costScale * (mostCost - Kernels.Dot(whole.Costs, _isResting))));
    }

    /// <summary>Makes the objective a multiple of a row's activity.</summary>
    public void Minimise(int row, double scale)
    {
        Table.Costs.Clear();
        Kernels.AddScaled(Table.Costs, scale, Table.Activities[row]);
        Table.Costs[_kept.Count..].Clear();
    }

    private void ListMoves()
    {
        _moves.Clear();
        _rates.Clear();
        for (var group = 0; group < whole.GroupOfRow(0); group++)
        {
            ListMoves(group, direction: 1);
            ListMoves(group, direction: -1);
        }
    }

    // From the furthest corner inwards, those that are cheaper for each unit of weight than all beyond them.
    private void ListMoves(int group, int direction)
    {
        var corners = program.Corners;
        var (key, least) = (corners[simplex.KeyOf(group)].Weight, double.PositiveInfinity);
        for (int first = whole.Start(group), count = whole.End(group) - first, i = 0; i < count; i++)
        {
            var corner = first + (direction > 0 ? count - 1 - i : i);
            var distance = direction * (corners[corner].Weight - key);
            if (distance > 0 && lifts[corner] < least * distance)
            {
                least = lifts[corner] / distance;
                _moves.Add((group, corner));
                _rates.Add(least);
            }
        }
    }

    private void KeepCheapest()
    {
        var count = Math.Max(FewMoves, _rates.Count / 4);
        var dearest = _rates.Count > count ? Selection.Smallest(_rates.ToArray(), count) : double.PositiveInfinity;
        Buffers.Reset(ref _isResting, whole.Activities.Stride);
        _kept.Clear();
        Table.Clear();
        for (int group = 0, move = 0; group < whole.GroupOfRow(0); group++)
        {
            var before = _kept.Count;
            for (; move < _moves.Count && _moves[move].Group == group; move++)
            {
                if (_rates[move] <= dearest)
                {
                    _kept.Add(_moves[move].Corner);
                }
            }

            if (_kept.Count == before)
            {
                _isResting[simplex.KeyOf(group)] = 1;
                continue;
            }

            _kept.Add(simplex.KeyOf(group));
            Table.AddGroup(_kept.Count - before);
        }
    }
}
