using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Ascent;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Minus the Hessian of the <see cref="SmoothedDual"/>: one outer product for each weight or share that is free to move.</summary>
/// <remarks>H = Σ ease × a·a', where a is what the move adds to each activity, and its ease is 1 over its own curvature.</remarks>
internal sealed class DualCurvature
{
    private readonly OuterProducts _products = new();
    private AssetTable _table = new();
    private int _firstOther;
    private int _denseCount;

    /// <summary>The prices that can move, in the Hessian's order: the factors', the other dense rows', and then the groups'.</summary>
    public List<int> Moving { get; } = [];

    public void Start(AssetTable table)
    {
        var rows = table.Rows;
        _table = table;
        Moving.Clear();
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            Moving.Add(rows.Count + factor);
        }

        for (var row = 0; row <= table.Sums.Dense.Length; row++)
        {
            Moving.Add(row);
        }

        _firstOther = Moving.Count;
        Moving.Add(rows.Names);
        for (var row = rows.Overlap; row < rows.Count; row++)
        {
            if (rows.IsOn(row) && (row < rows.FirstOfGroups || row == rows.Risk))
            {
                Moving.Add(row);
            }
        }

        _products.Shape(_denseCount = Moving.Count);
        AddGroupings(table.Sums.Groups, repeated: table.FactorCount + SumRows.Budget);
        AddGroupings(rows.LimitsNamesInGroups() ? table.Counts.Groupings : [], repeated: _firstOther);
    }

    /// <summary>At the point where the dual was last evaluated.</summary>
    public Matrix Compute(SmoothedDual dual, ReadOnlySpan<double> prices)
    {
        var rows = _table.Rows;
        _products.Start();
        AddTerms(dual, prices[rows.Risk]);
        _products.Finish();
        FactorCurvature.Add(_products.Sum, prices.Slice(rows.Count, _table.FactorCount), prices[rows.Risk], Moving.IndexOf(rows.Risk));
        return _products.Sum;
    }

    private void AddGroupings(GroupRows[] groupings, int repeated)
    {
        foreach (var (first, end, groupOf) in groupings)
        {
            _products.AddGrouping(end - first, groupOf, repeated);
            for (var row = first; row < end; row++)
            {
                Moving.Add(row);
            }
        }
    }

    private void AddTerms(SmoothedDual dual, double theta)
    {
        Span<double> shares = dual.Shares, parts = stackalloc double[_table.Pieces.Depth];
        for (var entry = 0; entry < _table.Count; entry++)
        {
            if (shares[entry] == 0)
            {
                continue;
            }

            dual.WriteParts(entry, parts);
            var isMixed = shares[entry] < 1;
            for (var piece = 0; piece < parts.Length; piece++)
            {
                if (parts[piece] > 0)
                {
                    isMixed |= parts[piece] < 1;
                    AddWeight(dual, entry, piece, shares[entry] * parts[piece], theta);
                }
            }

            if (isMixed)
            {
                AddShares(dual, entry, parts);
            }
        }
    }

    // A weight's own curvature is 2(θD + ρ) + 0.75·k/√|w − p|. One at a bound or at p does not move.
    private void AddWeight(SmoothedDual dual, int entry, int piece, double share, double theta)
    {
        var (interval, weight, previous) = (_table.Pieces[entry, piece], dual.PieceWeights[piece, entry], _table.Previous[entry]);
        if (weight <= interval.Lower || weight >= interval.Upper || weight == previous)
        {
            return;
        }

        var impact = _table.Costs.Impact is { } impacts ? 0.75 * impacts[entry] / Math.Sqrt(Math.Abs(weight - previous)) : 0;
        var size = Math.Sqrt(share / ((2 * ((theta * _table.Diagonal[entry]) + dual.WeightCurvature)) + impact));
        var move = _products.Next(entry);
        WriteSums(entry, size, move);
        for (var place = _firstOther; place < _denseCount; place++)
        {
            move[place] = size * SlopeOf(Moving[place], entry, piece, weight);
        }
    }

    // Each piece's share moves against the mix of those before it, and the share that is held against being out.
    private void AddShares(SmoothedDual dual, int entry, ReadOnlySpan<double> parts)
    {
        // Only the places after the sums are used. The last is the weight.
        Span<double> mix = stackalloc double[_denseCount + 1], difference = stackalloc double[_denseCount + 1];
        var (held, partsSoFar) = (dual.Shares[entry], 0.0);
        for (var piece = 0; piece < parts.Length; piece++)
        {
            if (parts[piece] == 0)
            {
                continue;
            }

            var (weight, choice) = (dual.PieceWeights[piece, entry], piece > 0 ? dual.Choices[piece, entry] : 1);
            for (var place = _firstOther; place <= _denseCount; place++)
            {
                difference[place] = (place < _denseCount ? ActivityOf(Moving[place], entry, piece, weight) : weight) - mix[place];
                mix[place] += choice * difference[place];
            }

            partsSoFar += parts[piece];
            if (choice < 1)
            {
                AddShare(entry, difference, ease: held * partsSoFar / dual.Smoothing);
            }
        }

        if (held < 1)
        {
            AddShare(entry, mix, ease: 1 / dual.Smoothing);
        }
    }

    private void AddShare(int entry, ReadOnlySpan<double> change, double ease)
    {
        var size = Math.Sqrt(ease);
        var move = _products.Next(entry);
        WriteSums(entry, size * change[_denseCount], move);
        for (var place = _firstOther; place < _denseCount; place++)
        {
            move[place] = size * change[place];
        }
    }

    private void WriteSums(int entry, double weight, Span<double> move)
    {
        var place = _table.FactorCount;
        _table.WriteLoadings(entry, 2 * weight, move);
        move[place++] = weight;
        foreach (var coefficients in _table.Sums.Dense)
        {
            move[place++] = weight * coefficients[entry];
        }
    }

    // For each unit of weight, within a piece.
    private double SlopeOf(int row, int entry, int piece, double weight)
    {
        var rows = _table.Rows;
        if (row == rows.Risk)
        {
            return (2 * _table.Diagonal[entry] * (weight - _table.Benchmark[entry])) + (_table.RiskSlopes?[entry] ?? 0);
        }

        if (row >= rows.FirstOnPieces)
        {
            return row < rows.FirstCount ? _table.PieceRows[row - rows.FirstOnPieces].SlopeOf(entry, piece) : 0;
        }

        if (row == rows.Overlap)
        {
            return weight < _table.Benchmark[entry] ? 1 : 0;
        }

        return weight > _table.Previous[entry] ? 1 : -1;
    }

    // From out to this weight on a piece.
    private double ActivityOf(int row, int entry, int piece, double weight)
    {
        var (rows, b, p) = (_table.Rows, _table.Benchmark[entry], _table.Previous[entry]);
        if (row == rows.Risk)
        {
            return weight * ((_table.Diagonal[entry] * (weight - b - b)) + (_table.RiskSlopes?[entry] ?? 0));
        }

        if (row >= rows.FirstOnPieces)
        {
            return row == rows.Names ? 1 : _table.PieceRows[row - rows.FirstOnPieces].At(entry, piece, weight);
        }

        return row == rows.Overlap ? Math.Min(weight, b) : Math.Abs(weight - p) - Math.Abs(p);
    }
}
