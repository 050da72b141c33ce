using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Master.Dual;

/// <summary>The candidates' attributes and their columns of a master's rows, one padded array for each.</summary>
internal sealed class CandidateTable
{
    private readonly Matrix _columns = new();
    private int[] _assets = [];
    private double[] _constants = [];

    public enum Column { Lower, Upper, Benchmark, Previous, Variance, Slope, Toll, Impact, Count }

    public Problem Problem { get; private set; } = null!;

    public int Count { get; private set; }

    public ReadOnlySpan<int> Assets => _assets.AsSpan(0, Count);

    /// <summary>The rows that have a coefficient for each candidate, the budget first. Turnover and groups have none.</summary>
    public List<int> DenseRows { get; } = [];

    /// <summary>F', and then the <see cref="DenseRows"/>.</summary>
    public Matrix Coefficients { get; } = new();

    public int FactorCount { get; private set; }

    /// <summary>By row, the part of its activity that the set alone fixes.</summary>
    public ReadOnlySpan<double> Constants => _constants;

    /// <summary>The part of the objective that the set alone fixes, without risk.</summary>
    public double FixedCost { get; private set; }

    public Span<double> this[Column column] => _columns[(int)column];

    public void Start(Problem problem)
    {
        var rows = problem.Rows;
        (Problem, FactorCount) = (problem, problem.Section.Risk.Split.Factors.Rows);
        DenseRows.Clear();
        for (var row = 0; row < rows.FirstCount; row++)
        {
            var isOfGroup = row > rows.Sums.Dense.Length && row < rows.Sums.Count;
            if (row == SumRows.Budget || (rows.IsOn(row) && !isOfGroup && row != rows.Turnover))
            {
                DenseRows.Add(row);
            }
        }

        // The tangent's.
        if (rows.RiskFloor > 0)
        {
            DenseRows.Add(rows.FirstCount);
        }
    }

    public void Load(ReadOnlySpan<Candidate> candidates)
    {
        Count = candidates.Length;
        Buffers.Reset(ref _assets, Count);
        Buffers.Reset(ref _constants, Problem.Rows.FirstCount + 1);
        _columns.Reset((int)Column.Count, Count);
        Coefficients.Reset(FactorCount + DenseRows.Count, Count);
        FixedCost = Problem.CostOfNothing;
        Span<double> lower = this[Column.Lower], upper = this[Column.Upper], slopes = this[Column.Slope];
        for (var slot = 0; slot < Count; slot++)
        {
            var (asset, piece, _) = candidates[slot];
            _assets[slot] = asset;
            (lower[slot], upper[slot]) = candidates[slot].Bounds(Problem);
            slopes[slot] = Problem.Slopes[asset] + Problem.Charges.SlopeOf(asset, piece);
            FixedCost += Problem.Charges.ConstantOf(asset, piece);
        }

        GatherAttributes();
        for (var place = 0; place < DenseRows.Count; place++)
        {
            WriteRow(DenseRows[place], candidates, Coefficients[FactorCount + place]);
        }
    }

    /// <summary>One of the <see cref="DenseRows"/>.</summary>
    public Span<double> Row(int row) => Coefficients[FactorCount + DenseRows.IndexOf(row)];

    /// <inheritdoc cref="IRestrictedProblem.CorrectSides"/>
    /// <param name="weights">By slot.</param>
    public bool CorrectSides(ReadOnlySpan<double> weights)
    {
        Span<double> sides = Row(Problem.Rows.Overlap), benchmark = this[Column.Benchmark];
        var changed = false;
        for (var slot = 0; slot < Count; slot++)
        {
            var active = weights[slot] - benchmark[slot];
            if (sides[slot] == 1 ? active > 1e-9 : active < -1e-9)
            {
                (sides[slot], changed) = (1 - sides[slot], true);
            }
        }

        CountOverlap(sides);
        return changed;
    }

    private void GatherAttributes()
    {
        var (split, costs) = (Problem.Section.Risk.Split, Problem.PricedCosts);
        Gather(Problem.Section.Benchmark, Column.Benchmark);
        Gather(Problem.Previous, Column.Previous);
        Gather(split.Diagonal, Column.Variance);
        Gather(costs.Linear, Column.Toll);
        Gather(costs.Impact, Column.Impact);
        Kernels.Add(this[Column.Toll], Problem.TurnoverPrice);
        for (var factor = 0; factor < FactorCount; factor++)
        {
            Kernels.Gather(split.Factors[factor], Assets, Coefficients[factor]);
        }

        _constants[Problem.Rows.Turnover] = Problem.PreviousGross;
    }

    private void Gather(double[]? values, Column column)
    {
        if (values is not null)
        {
            Kernels.Gather(values, Assets, this[column]);
        }
    }

    private void WriteRow(int row, ReadOnlySpan<Candidate> candidates, Span<double> coefficients)
    {
        var rows = Problem.Rows;
        if (row < rows.Sums.Count)
        {
            rows.Sums.WriteRow(row, Assets, coefficients);
        }
        else if (row == rows.Overlap)
        {
            for (var slot = 0; slot < Count; slot++)
            {
                coefficients[slot] = candidates[slot].IsUnder(Problem) ? 1 : 0;
            }

            CountOverlap(coefficients);
        }
        else if (row < rows.FirstCount)
        {
            var pieceRow = Problem.PieceRows[row - rows.FirstOnPieces];
            _constants[row] = pieceRow.WhenAllOut;
            for (var slot = 0; slot < Count; slot++)
            {
                coefficients[slot] = pieceRow.SlopeOf(candidates[slot].Asset, candidates[slot].Piece);
                _constants[row] += pieceRow.ConstantOf(candidates[slot].Asset, candidates[slot].Piece);
            }
        }
    }

    // A candidate that is over its benchmark weight counts that.
    private void CountOverlap(ReadOnlySpan<double> sides)
    {
        var benchmark = this[Column.Benchmark];
        var overlap = 0.0;
        for (var slot = 0; slot < Count; slot++)
        {
            overlap += (1 - sides[slot]) * benchmark[slot];
        }

        _constants[Problem.Rows.Overlap] = overlap;
    }
}
