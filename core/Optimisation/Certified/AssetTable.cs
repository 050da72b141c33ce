using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The assets that pricing considers, one padded array for each attribute. Assets that are not in it stay out.</summary>
internal sealed class AssetTable
{
    /// <summary>The gain of a stance that is not allowed. Finite, so that 0 times it is 0.</summary>
    public const double Forbidden = 1e30;

    /// <summary>How many factors may be drawn from a full matrix's residual for one rebalance.</summary>
    private const int ResidualFactors = 12;

    private readonly Matrix _ownFactors = new();
    private int[]? _assets;
    private Stances[] _allowed = [];
    private long[] _allowedBits = [];
    private double[] _benchmarkFactors = [];

    public Problem Problem { get; private set; } = null!;

    public int Count { get; private set; }

    public int Width => Kernels.Pad(Count);

    /// <summary>F', in the first <see cref="FactorCount"/> rows.</summary>
    public Matrix Factors { get; private set; } = new();

    public int FactorCount { get; private set; }

    /// <summary>F'b, over the whole universe.</summary>
    public ReadOnlySpan<double> BenchmarkFactors => _benchmarkFactors.AsSpan(0, FactorCount);

    /// <summary>b'Db, over the whole universe.</summary>
    public double BenchmarkDiagonal { get; private set; }

    /// <summary>What each entry may do in this part of the search. <see cref="Pieces"/> has what it may do at all.</summary>
    public ReadOnlySpan<Stances> Allowed => _allowed.AsSpan(0, Count);

    /// <summary>The same, as wide as the numbers that it masks.</summary>
    public ReadOnlySpan<long> AllowedBits => _allowedBits.AsSpan(0, Width);

    /// <summary>The problem's, with the counts of names that this part of the search allows.</summary>
    public Rows Rows { get; private set; } = null!;

    public int MinNames => (int)Math.Max(Problem.MinNames, Rows.Lower[Rows.Names]);

    public int MaxNames => (int)Math.Min(Problem.MaxNames, Rows.Upper[Rows.Names]);

    public Pieces Pieces { get; private set; } = null!;

    public SumRows Sums { get; private set; } = null!;

    /// <summary>As the objective has them.</summary>
    public TradingCosts Costs { get; private set; } = TradingCosts.None;

    /// <inheritdoc cref="Problem.Charges"/>
    public PieceRow Charges { get; private set; } = PieceRow.None;

    public PieceRow[] PieceRows { get; private set; } = [];

    public CountRows Counts { get; private set; } = null!;

    /// <summary>Work space for <see cref="PieceCosts"/>.</summary>
    public FoldedRows Folded { get; } = new();

    /// <summary>−λα.</summary>
    public double[] Slopes { get; private set; } = [];

    public double[] Diagonal { get; private set; } = [];

    /// <summary>Risk that is linear in the weights; null for none.</summary>
    public double[]? RiskSlopes { get; private set; }

    public double[] Benchmark { get; private set; } = [];

    public double[] Previous { get; private set; } = [];

    /// <summary>An entry's position in the cross-section.</summary>
    public int AssetAt(int entry) => _assets?[entry] ?? entry;

    /// <summary>Writes a multiple of an entry's row of F. It may write zeros to pad that.</summary>
    public void WriteLoadings(int entry, double scale, Span<double> result)
    {
        if (Problem.Section.Risk is FactorRisk risk)
        {
            risk.WriteLoadings(AssetAt(entry), scale, result);
            return;
        }

        result[..FactorCount].Clear();
        Factors.AddColumn(entry, scale, result[..FactorCount]);
    }

    /// <summary>The entries' values, from one for each asset.</summary>
    public double[] Gather(ReadOnlySpan<double> values) => _assets is null ? [.. values] : Kernels.Gather(values, _assets);

    /// <summary>Becomes the whole universe of a problem.</summary>
    public void Load(Problem problem)
    {
        var (section, split) = (problem.Section, problem.Section.Risk.Split);
        (Problem, Rows, Count, _assets) = (problem, problem.Rows, section.Count, null);
        (Pieces, Sums, Costs) = (problem.Pieces, problem.Rows.Sums, problem.PricedCosts);
        (Charges, PieceRows, Counts) = (problem.Charges, problem.PieceRows, problem.Rows.Counts);
        (Slopes, Diagonal, Benchmark, Previous) = (problem.Slopes, split.Diagonal, section.Benchmark, problem.Previous);
        AllowAll();

        var (benchmarkFactors, benchmarkDiagonal) = section.Profile.InSplit;
        (BenchmarkDiagonal, FactorCount, Factors) = (benchmarkDiagonal, split.Factors.Rows, split.HasResidual ? _ownFactors : split.Factors);
        Buffers.Reset(ref _benchmarkFactors, FactorCount + ResidualFactors);
        benchmarkFactors.CopyTo(_benchmarkFactors, 0);
        _ownFactors.Reset(split.HasResidual ? FactorCount + ResidualFactors : 0, Count);
        for (var factor = 0; split.HasResidual && factor < FactorCount; factor++)
        {
            split.Factors[factor].CopyTo(_ownFactors[factor]);
        }
    }

    /// <summary>Becomes the entries of another table that may still be held.</summary>
    public void LoadHoldable(AssetTable wider)
    {
        int[] kept = [.. Enumerable.Range(0, wider.Count).Where(entry => wider._allowed[entry] != Stances.Out)];
        LoadPart(wider, kept);
        Allow(Array.ConvertAll(kept, entry => wider._allowed[entry]));
    }

    /// <summary>Becomes some entries of another table, with its split of the risk.</summary>
    public void LoadPart(AssetTable wider, int[] kept)
    {
        (Problem, Rows, Count, _assets) = (wider.Problem, wider.Rows.Copy(), kept.Length, Array.ConvertAll(kept, wider.AssetAt));
        (Pieces, Sums, Costs) = (wider.Pieces.Of(kept), wider.Sums.Of(kept), wider.Costs.Of(kept));
        (Charges, PieceRows) = (wider.Charges.Of(kept), Array.ConvertAll(wider.PieceRows, row => row.Of(kept)));
        (Counts, RiskSlopes) = (wider.Counts.Of(kept), wider.RiskSlopes is { } riskSlopes ? Kernels.Gather(riskSlopes, kept) : null);
        (Slopes, Diagonal) = (Kernels.Gather(wider.Slopes, kept), Kernels.Gather(wider.Diagonal, kept));
        (Benchmark, Previous) = (Kernels.Gather(wider.Benchmark, kept), Kernels.Gather(wider.Previous, kept));
        (BenchmarkDiagonal, FactorCount) = (wider.BenchmarkDiagonal, wider.FactorCount);
        (Factors, _benchmarkFactors) = (wider.Factors.Columns(kept, FactorCount), [.. wider.BenchmarkFactors]);
        AllowAll();
    }

    /// <summary>Takes another split of the risk, which need hold only while no other asset is held.</summary>
    /// <param name="factors">F'.</param>
    /// <param name="benchmarkFactors">F'b.</param>
    /// <param name="diagonal">D.</param>
    /// <param name="riskSlopes">The risk that is linear in the weights; null for none.</param>
    /// <param name="constant">The risk that depends on no entry.</param>
    public void UseSplit(Matrix factors, double[] benchmarkFactors, double[] diagonal, double[]? riskSlopes, double constant)
    {
        (Factors, FactorCount, _benchmarkFactors, Diagonal, RiskSlopes) = (factors, factors.Rows, benchmarkFactors, diagonal, riskSlopes);
        BenchmarkDiagonal = constant + diagonal.Zip(Benchmark, (variance, weight) => variance * weight * weight).Sum();
    }

    /// <summary>Lets every entry do all that the problem does.</summary>
    public void AllowAll()
    {
        Buffers.Reset(ref _allowed, Count);
        Buffers.Reset(ref _allowedBits, Width);
        _allowedBits.AsSpan(Count..Width).Fill((long)Stances.Out);
        Allow(Pieces.Allowed);
    }

    public void Allow(int entry, Stances stances) => (_allowed[entry], _allowedBits[entry]) = (stances, (long)stances);

    public void Allow(ReadOnlySpan<Stances> stances)
    {
        stances.CopyTo(_allowed);
        var bits = _allowedBits.AsSpan(0, stances.Length);
        for (var entry = 0; entry < bits.Length; entry++)
        {
            bits[entry] = (long)stances[entry];
        }
    }

    /// <summary>The ranges of the rows that count names: those in each group, and last all of them.</summary>
    public Interval[] NameCounts() => [.. Enumerable.Range(Rows.FirstOfGroups, Rows.Risk - Rows.FirstOfGroups).Select(row => Rows[row])];

    /// <summary>Not for the whole universe, whose rows are the problem's own.</summary>
    public void AllowNameCounts(Interval[] ranges)
    {
        for (var place = 0; place < ranges.Length; place++)
        {
            Rows[Rows.FirstOfGroups + place] = ranges[place];
        }
    }

    /// <summary>The stance in which an entry makes no trade, whether or not it is allowed. Only where trades are counted.</summary>
    public Stances Quiet(int entry) => Math.Abs(Previous[entry]) <= Problem.NoTrade ? Stances.Out
        : Pieces.Nearest(entry, Previous[entry]) is >= 0 and var piece && Pieces[entry, piece] == Interval.At(Previous[entry]) ? Stance.On(piece)
        : Stances.None;

    /// <summary>Keeps only the first factors. For the whole universe only.</summary>
    public void KeepFactors(int count) => FactorCount = count;

    /// <summary>Adds the factor that makes the risk of these active weights exact, if the residual has any. For the whole universe only.</summary>
    /// <param name="activeWeights">d.</param>
    /// <param name="product">Ωd.</param>
    public bool TryAddResidualFactor(ReadOnlySpan<double> activeWeights, ReadOnlySpan<double> product)
    {
        if (FactorCount == Factors.Rows)
        {
            return false;
        }

        product.CopyTo(Factors[FactorCount]);
        if (!RiskSplit.TryExtractFactor(Factors[FactorCount], activeWeights, Diagonal, Factors, FactorCount))
        {
            return false;
        }

        _benchmarkFactors[FactorCount] = Kernels.Dot(Factors[FactorCount], Benchmark);
        FactorCount++;
        return true;
    }
}
