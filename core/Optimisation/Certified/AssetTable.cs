using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>What an asset may do. Under and over are held, below and above its benchmark weight.</summary>
[Flags]
internal enum Stances : byte
{
    None = 0,
    Out = 1,
    Under = 2,
    Over = 4,
    Held = Under | Over,
}

/// <summary>The assets that pricing considers, one padded array for each attribute. Assets that are not in it stay out.</summary>
internal sealed class AssetTable
{
    /// <summary>The toll on a stance that is not allowed. Finite, so that 0 times it is 0.</summary>
    public const double Forbidden = 1e30;

    /// <summary>How many factors may be drawn from a full matrix's residual for one rebalance.</summary>
    private const int ResidualFactors = 12;

    private readonly Matrix _columns = new();
    private readonly Matrix _ownFactors = new();
    private int[] _assets = [];
    private int[] _sectorRows = [];
    private int[] _sizeRows = [];
    private Stances[] _allowed = [];
    private double[] _benchmarkFactors = [];

    private enum Column { Cost, Beta, Diagonal, Benchmark, Previous, Lower, Divide, Upper, UnderToll, OverToll, Required, Count }

    public RebalanceProblem Problem { get; private set; } = null!;

    public int Count { get; private set; }

    public int Width => _columns.Stride;

    /// <summary>F', in the first <see cref="FactorCount"/> rows.</summary>
    public Matrix Factors { get; private set; } = new();

    public int FactorCount { get; private set; }

    /// <summary>F'b, over the whole universe.</summary>
    public ReadOnlySpan<double> BenchmarkFactors => _benchmarkFactors.AsSpan(0, FactorCount);

    /// <summary>b'Db, over the whole universe.</summary>
    public double BenchmarkDiagonal { get; private set; }

    /// <summary>Each entry's position in the cross-section.</summary>
    public ReadOnlySpan<int> Assets => _assets.AsSpan(0, Count);

    /// <summary>Each entry's sector row. With that limit off it is the names row, which slopes leave out.</summary>
    public ReadOnlySpan<int> SectorRows => _sectorRows.AsSpan(0, Count);

    public ReadOnlySpan<int> SizeRows => _sizeRows.AsSpan(0, Count);

    public ReadOnlySpan<Stances> Allowed => _allowed.AsSpan(0, Count);

    /// <summary>−λα.</summary>
    public Span<double> Cost => _columns[(int)Column.Cost];

    public Span<double> Beta => _columns[(int)Column.Beta];

    public Span<double> Diagonal => _columns[(int)Column.Diagonal];

    public Span<double> Benchmark => _columns[(int)Column.Benchmark];

    public Span<double> Previous => _columns[(int)Column.Previous];

    public Span<double> Lower => _columns[(int)Column.Lower];

    /// <summary>The weight that divides under from over. With active share off there is no under.</summary>
    public Span<double> Divide => _columns[(int)Column.Divide];

    public Span<double> Upper => _columns[(int)Column.Upper];

    public Span<double> UnderToll => _columns[(int)Column.UnderToll];

    public Span<double> OverToll => _columns[(int)Column.OverToll];

    /// <summary>1 for an asset that may not be out, else 0.</summary>
    public Span<double> Required => _columns[(int)Column.Required];

    /// <summary>Becomes the whole universe of a problem.</summary>
    public void Load(RebalanceProblem problem)
    {
        var (section, rows, split) = (problem.Section, problem.Rows, problem.Section.Risk.Split);
        Resize(problem, section.Count, split.Factors.Rows + (split.HasResidual ? ResidualFactors : 0));
        Kernels.AddScaled(Cost, -problem.Settings.Lambda, problem.Alpha);
        section.Beta.CopyTo(Beta);
        section.Benchmark.CopyTo(Benchmark);
        split.Diagonal.CopyTo(Diagonal);
        problem.Previous.CopyTo(Previous);

        Span<double> lower = Lower, divide = Divide, upper = Upper;
        var (hasSides, benchmarkDiagonal) = (rows.IsOn(rows.Overlap), 0.0);
        for (var asset = 0; asset < Count; asset++)
        {
            var weight = section.Benchmark[asset];
            _assets[asset] = asset;
            _sectorRows[asset] = rows.HasSectors ? LimitRows.FirstSector + section.Sectors.GroupOf[asset] : rows.Names;
            _sizeRows[asset] = rows.HasSizes ? rows.FirstSize + section.Sizes.GroupOf[asset] : rows.Names;
            (lower[asset], upper[asset]) = (problem.Lower(asset), problem.Upper(asset));
            divide[asset] = hasSides && weight > lower[asset] ? double.MinNative(weight, upper[asset]) : lower[asset];
            var held = !problem.MayHold(asset) ? Stances.None : divide[asset] > lower[asset] ? Stances.Held : Stances.Over;
            _allowed[asset] = problem.MustHold(asset) ? held : held | Stances.Out;
            benchmarkDiagonal += split.Diagonal[asset] * weight * weight;
        }

        Allow(Allowed);
        (BenchmarkDiagonal, FactorCount, Factors) = (benchmarkDiagonal, split.Factors.Rows, split.HasResidual ? _ownFactors : split.Factors);
        _ownFactors.Reset(split.HasResidual ? FactorCount + ResidualFactors : 0, Count);
        for (var factor = 0; factor < FactorCount; factor++)
        {
            _benchmarkFactors[factor] = Kernels.Dot(split.Factors[factor], section.Benchmark);
            if (split.HasResidual)
            {
                split.Factors[factor].CopyTo(_ownFactors[factor]);
            }
        }
    }

    /// <summary>Becomes the entries of another table that may still be held.</summary>
    public void LoadHoldable(AssetTable source)
    {
        Resize(source.Problem, source.Count - source.Allowed.Count(Stances.Out), source.FactorCount);
        (BenchmarkDiagonal, FactorCount, Factors) = (source.BenchmarkDiagonal, source.FactorCount, _ownFactors);
        source.BenchmarkFactors.CopyTo(_benchmarkFactors);
        _ownFactors.Reset(FactorCount, Count);
        for (int from = 0, to = 0; from < source.Count; from++)
        {
            if (source._allowed[from] == Stances.Out)
            {
                continue;
            }

            (_assets[to], _sectorRows[to], _sizeRows[to], _allowed[to]) = (source._assets[from], source._sectorRows[from], source._sizeRows[from], source._allowed[from]);
            for (var column = 0; column < (int)Column.Count; column++)
            {
                _columns[column, to] = source._columns[column, from];
            }

            for (var factor = 0; factor < FactorCount; factor++)
            {
                _ownFactors[factor, to] = source.Factors[factor, from];
            }

            to++;
        }
    }

    public void Allow(int entry, Stances stances)
    {
        _allowed[entry] = stances;
        UnderToll[entry] = (stances & Stances.Under) != 0 ? 0 : Forbidden;
        OverToll[entry] = (stances & Stances.Over) != 0 ? 0 : Forbidden;
        Required[entry] = (stances & Stances.Out) != 0 ? 0 : 1;
    }

    public void Allow(ReadOnlySpan<Stances> stances)
    {
        stances.CopyTo(_allowed);
        Span<double> under = UnderToll, over = OverToll, required = Required;
        for (var entry = 0; entry < stances.Length; entry++)
        {
            // Arithmetic on the bits, because branches on them are mispredicted.
            var barred = ~(int)stances[entry];
            (required[entry], under[entry], over[entry]) = (barred & 1, ((barred >> 1) & 1) * Forbidden, ((barred >> 2) & 1) * Forbidden);
        }
    }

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

    private void Resize(RebalanceProblem problem, int count, int mostFactors)
    {
        (Problem, Count) = (problem, count);
        _columns.Reset((int)Column.Count, count);
        Buffers.Reset(ref _assets, count);
        Buffers.Reset(ref _sectorRows, count);
        Buffers.Reset(ref _sizeRows, count);
        Buffers.Reset(ref _allowed, count);
        Buffers.Reset(ref _benchmarkFactors, mostFactors);
        UnderToll[count..].Fill(Forbidden);
        OverToll[count..].Fill(Forbidden);
    }
}
