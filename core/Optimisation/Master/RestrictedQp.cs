using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>A master as a dense QP. Moving to another set changes only the slots that differ.</summary>
internal sealed class RestrictedQp(IQpSolver solver) : IRestrictedProblem
{
    private const int FirstCapacity = 128;
    private const int Vacant = -1;
    private const double Margin = 2 * Segments.RowTolerance;

    private readonly QpProblem _qp = new();
    private readonly Matrix _loadings = new();
    private Problem _problem = null!;
    private int[] _assetIn = [];
    private int[] _pieceIn = [];
    private bool[] _isUnder = [];
    private bool[] _stays = [];
    private double[] _column = [];
    private bool _chargesTrading;
    private ImpactModel? _impact;

    // One more than the slot, so that a cleared array means no candidates.
    private int[] _slotAfter = [];

    public IQpSolver Solver => solver;

    public ReadOnlySpan<int> Assets => _assetIn.AsSpan(0, _qp.Width);

    public ReadOnlySpan<double> Weights => solver.Values;

    public ReadOnlySpan<double> Multipliers => solver.Multipliers;

    public bool ComesNearestWhenInfeasible => true;

    public double RiskWeight { get => _qp.RiskWeight; set => _qp.RiskWeight = value; }

    public double Risk => solver.Risk + _problem.Section.Profile.Variance;

    /// <summary>The row for a tangent of the tracking-error floor. It takes the place of the counts, which the set decides.</summary>
    public int TangentRow => _problem.Rows.FirstCount;

    /// <summary>How far a solution's tracking error may be from the exact one's.</summary>
    public double Noise => _impact is null ? 0 : 10 * ImpactModel.Precision;

    // The published method's master counts the benchmark weight of every candidate.
    private bool CountsSides => _chargesTrading && _problem.Rows.IsOn(_problem.Rows.Overlap);

    /// <param name="problem">The rebalance.</param>
    /// <param name="chargesTrading">False for the published method, whose master has no term for turnover or costs.</param>
    public void Start(Problem problem, bool chargesTrading)
    {
        _problem = problem;
        _chargesTrading = chargesTrading;
        _impact = chargesTrading && problem.PricedCosts.Impact is not null ? new ImpactModel((ActiveSetSolver)solver, _qp) : null;
        _qp.RiskWeight = 1;
        Empty(Math.Min(problem.MaxNames, FirstCapacity));
    }

    public int CountNew(Candidates candidates)
    {
        var count = 0;
        foreach (var candidate in candidates.Members)
        {
            count += _slotAfter[candidate.Asset] == 0 ? 1 : 0;
        }

        return count;
    }

    public double Exposure(Matrix factors, int factor)
    {
        if (_problem.Section.Risk is FactorRisk)
        {
            return Kernels.Dot(Weights, _loadings[factor]);
        }

        var (exposure, slot) = (0.0, 0);
        foreach (var weight in Weights)
        {
            exposure += _assetIn[slot++] is >= 0 and var asset ? weight * factors[factor, asset] : 0;
        }

        return exposure;
    }

    public BandOutcome SolveInBand(double cutoff) => RiskWeightSearch.Run(this, _problem, cutoff);

    public QpStatus Solve() => _impact?.Solve() ?? solver.Solve();

    public void MoveTo(Candidates candidates)
    {
        if (candidates.Count > _qp.Capacity)
        {
            Empty(Math.Min(2 * candidates.Count, _problem.Section.Count));
        }

        Array.Clear(_stays, 0, _qp.Capacity);
        foreach (var candidate in candidates.Members)
        {
            if (_slotAfter[candidate.Asset] - 1 is >= 0 and var slot && Fits(slot, candidate))
            {
                (_stays[slot], _pieceIn[slot]) = (true, candidate.Piece);
                SetSide(slot, IsUnder(candidate));
                if (candidates.IsRestart)
                {
                    solver.Restart(slot, candidate.Weight);
                }
            }
        }

        for (var slot = 0; slot < _qp.Width; slot++)
        {
            if (_assetIn[slot] != Vacant && !_stays[slot])
            {
                Remove(slot);
            }
        }

        var next = 0;
        foreach (var candidate in candidates.Members)
        {
            if (_slotAfter[candidate.Asset] == 0)
            {
                next = Array.IndexOf(_assetIn, Vacant, next);
                Add(next, candidate);
            }
        }

        UpdateRowLimits();
    }

    public bool CorrectSides(ReadOnlySpan<double> activeWeights = default)
    {
        var changed = false;
        for (var slot = 0; slot < _qp.Width; slot++)
        {
            var asset = _assetIn[slot];
            var active = asset == Vacant ? 0 : activeWeights.IsEmpty ? Weights[slot] - _problem.Section.Benchmark[asset] : activeWeights[asset];
            if (_isUnder[slot] ? active > 1e-9 : active < -1e-9)
            {
                SetSide(slot, !_isUnder[slot]);
                changed = true;
            }
        }

        UpdateRowLimits();
        return changed;
    }

    public double LinearCost()
    {
        var cost = _problem.CostOfNothing + (_impact?.Cost() ?? 0) + ConstantOf(_problem.Charges);
        var weights = Weights;
        for (var slot = 0; slot < weights.Length; slot++)
        {
            ref readonly var variable = ref _qp[slot];
            cost += (variable.Cost * weights[slot]) + (variable.Toll * (Math.Abs(weights[slot] - variable.Kink) - Math.Abs(variable.Kink)));
        }

        return cost;
    }

    public double SetTangent(ReadOnlySpan<double> gradient)
    {
        var row = _qp.Rows[TangentRow][.._qp.Width];
        for (var slot = 0; slot < row.Length; slot++)
        {
            row[slot] = _assetIn[slot] == Vacant ? 0 : gradient[_assetIn[slot]];
        }

        var scale = 1 / Math.Max(Kernels.MaxMagnitude(row), 1e-6);
        Kernels.Scale(row, scale);
        _qp.RowLower[TangentRow] = scale * (Math.Sqrt(_problem.Rows.RiskFloor) + Kernels.Dot(gradient, _problem.Section.Benchmark));
        solver.RowsChanged();
        return scale;
    }

    public void DropTangent() => _qp.RowLower[TangentRow] = double.NegativeInfinity;

    public void ActiveWeights(Span<double> result)
    {
        result.Clear();
        Kernels.AddScaled(result, -1, _problem.Section.Benchmark);
        var weights = Weights;
        for (var slot = 0; slot < weights.Length; slot++)
        {
            if (_assetIn[slot] != Vacant)
            {
                result[_assetIn[slot]] += weights[slot];
            }
        }
    }

    private void Empty(int capacity)
    {
        var rows = _problem.Rows;
        _qp.Reset(TangentRow + 1, capacity, rows.IsOn(rows.Turnover) ? rows.Turnover : -1, isStiff: _impact is not null);
        for (var row = 0; row < TangentRow; row++)
        {
            (_qp.RowLower[row], _qp.RowUpper[row]) = rows.WithMargin(row, Margin);
        }

        Buffers.Reset(ref _column, TangentRow);
        Buffers.Reset(ref _slotAfter, _problem.Section.Count);
        Buffers.Reset(ref _assetIn, _qp.Capacity);
        _loadings.Reset(_problem.Section.Risk is FactorRisk risk ? risk.Split.Factors.Rows : 0, _qp.Capacity);
        Buffers.Reset(ref _pieceIn, _qp.Capacity);
        Buffers.Reset(ref _isUnder, _qp.Capacity);
        Buffers.Reset(ref _stays, _qp.Capacity);
        Array.Fill(_assetIn, Vacant);
        solver.Attach(_qp);
    }

    private void Add(int slot, Candidate candidate)
    {
        var (asset, section, rows) = (candidate.Asset, _problem.Section, _problem.Rows);
        var (bounds, costs) = (candidate.Bounds(_problem), _problem.PricedCosts);
        (_assetIn[slot], _pieceIn[slot], _slotAfter[asset], _isUnder[slot]) = (asset, candidate.Piece, slot + 1, IsUnder(candidate));
        _qp.Occupy(slot, new QpVariable(
            bounds.Lower,
            bounds.Upper,
            Kink: _problem.Previous[asset],
            Cost: _problem.Slopes[asset] + _problem.Charges.SlopeOf(asset, candidate.Piece),
            RiskSlope: -2 * section.Profile.Covariances[asset],
            Toll: _chargesTrading ? _problem.TurnoverPrice + (costs.Linear?[asset] ?? 0) : 0));

        WriteCovariances(slot, asset);
        var column = _column.AsSpan(0, TangentRow);
        column.Clear();
        rows.Sums.AddColumn(asset, 1, column);
        column[rows.Overlap] = _isUnder[slot] ? 1 : 0;
        for (var row = rows.FirstOnPieces; row < TangentRow; row++)
        {
            column[row] = _problem.PieceRows[row - rows.FirstOnPieces].SlopeOf(asset, candidate.Piece);
        }

        _qp.Rows.SetColumn(slot, column);
        solver.Admit(slot, candidate.Weight);
        _impact?.Admit(slot, costs.Impact![asset]);
    }

    private bool Fits(int slot, Candidate candidate) =>
        _pieceIn[slot] == candidate.Piece || candidate.Bounds(_problem) == new Interval(_qp[slot].Lower, _qp[slot].Upper);

    private void WriteCovariances(int slot, int asset)
    {
        var covariances = _qp.Quadratic[slot][.._qp.Width];
        if (_problem.Section.Risk is FactorRisk risk)
        {
            // Factor by factor over all slots at once, which is several times as fast as a product for each.
            var own = risk.LoadingsOf(asset);
            _loadings.SetColumn(slot, own);
            covariances.Clear();
            Kernels.AddCombination(covariances, own, _loadings);
            covariances[slot] += risk.Split.Diagonal[asset];
        }
        else
        {
            _problem.Section.Risk.Covariances(asset, Assets, covariances);
        }

        _qp.Quadratic.SetColumn(slot, covariances);
    }

    private bool IsUnder(Candidate candidate) => CountsSides && candidate.IsUnder(_problem);

    private void Remove(int slot)
    {
        solver.Release(slot);
        _qp.Vacate(slot);
        (_slotAfter[_assetIn[slot]], _assetIn[slot], _isUnder[slot]) = (0, Vacant, false);
    }

    private void SetSide(int slot, bool isUnder)
    {
        if (_isUnder[slot] != isUnder)
        {
            var weight = Weights[slot];
            solver.Release(slot);
            (_isUnder[slot], _qp.Rows[_problem.Rows.Overlap, slot]) = (isUnder, isUnder ? 1 : 0);
            solver.Admit(slot, weight);
        }
    }

    // The part of a piece row that the set alone fixes.
    private double ConstantOf(PieceRow row)
    {
        var constant = row.WhenAllOut;
        for (var slot = 0; row.Constants is not null && slot < _qp.Width; slot++)
        {
            constant += _assetIn[slot] == Vacant ? 0 : row.ConstantOf(_assetIn[slot], _pieceIn[slot]);
        }

        return constant;
    }

    // Overlap, turnover and the piece rows each have a part that the set alone fixes.
    private void UpdateRowLimits()
    {
        double overlap = 0, sold = _problem.PreviousGross;
        for (var slot = 0; slot < _qp.Width; slot++)
        {
            overlap += _assetIn[slot] == Vacant || _isUnder[slot] ? 0 : _problem.Section.Benchmark[_assetIn[slot]];
            sold -= Math.Abs(_qp[slot].Kink);
        }

        var rows = _problem.Rows;
        _qp.RowUpper[rows.Overlap] = rows.Upper[rows.Overlap] - overlap;
        _qp.RowUpper[rows.Turnover] = rows.Upper[rows.Turnover] - sold;
        for (var row = rows.FirstOnPieces; row < TangentRow; row++)
        {
            (_qp.RowLower[row], _qp.RowUpper[row]) = rows[row].Plus(-ConstantOf(_problem.PieceRows[row - rows.FirstOnPieces]));
        }
    }
}
