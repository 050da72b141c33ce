using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Markets;

/// <summary>All that is known on one date, and all that a decision on that date may see. Arrays of numbers are padded.</summary>
/// <param name="date">The date.</param>
/// <param name="assets">The universe, as ascending indexes into <see cref="Market.AssetIds"/>. Everything else is by position in it.</param>
/// <param name="sectors">Sectors; one group when the data has none.</param>
/// <param name="sizes">Size quintiles, likewise.</param>
/// <param name="beta">β.</param>
/// <param name="alpha">α, the expected return over one period.</param>
/// <param name="benchmark">b.</param>
/// <param name="risk">Ω.</param>
internal sealed class CrossSection(
    DateOnly date, int[] assets, Grouping sectors, Grouping sizes, double[] beta, double[] alpha, double[] benchmark, RiskModel risk)
{
    public const string SectorColumn = "sector";
    public const string SizeColumn = "size_quintile";
    public const string BetaColumn = "beta";
    public const string AlphaColumn = "alpha";
    public const string BenchmarkColumn = "benchmark_weight";
    public const string HaltColumn = "trading_halt";

    private BenchmarkProfile? _profile;
    private CrossSection? _origin;
    private ConcurrentDictionary<(string, double?), CrossSection>? _byBenchmark;

    public DateOnly Date => date;

    public int[] Assets => assets;

    public int Count => assets.Length;

    public int Width => Kernels.Pad(assets.Length);

    public Grouping Sectors => sectors;

    public Grouping Sizes => sizes;

    public double[] Beta => beta;

    public double[] Alpha => alpha;

    public double[] Benchmark => benchmark;

    public RiskModel Risk => risk;

    /// <summary>The other columns that a study names, and that of halts.</summary>
    public IReadOnlyDictionary<string, Column> Further { get; private init; } = ReadOnlyDictionary<string, Column>.Empty;

    /// <summary>Above 0 for an asset that cannot be traded; null when the data has no such column.</summary>
    public double[]? Halts => Further.GetValueOrDefault(HaltColumn)?.Numbers;

    // Two threads may both compute it, and get the same.
    public BenchmarkProfile Profile => _profile ??= _origin?.Profile ?? new BenchmarkProfile(this);

    /// <summary>An asset's position on this date; negative when it is not in the universe.</summary>
    public int PositionOf(int asset)
    {
        // With no branch on the comparison, which a backtest makes some thousand times a period.
        var (first, left) = (0, assets.Length);
        for (; left > 1; left -= left / 2)
        {
            first += (left / 2) & ((assets[first + (left / 2)] - asset - 1) >> 31);
        }

        return left > 0 && assets[first] == asset ? first : -1;
    }

    /// <summary>A further one, which may have the name of one that the data lacks, or else one of its own. Null when there is none.</summary>
    public Column? Column(string name) => Further.GetValueOrDefault(name) ?? name switch
    {
        SectorColumn => new(null, sectors),
        SizeColumn => new(null, sizes),
        BetaColumn => new(beta),
        AlphaColumn => new(alpha),
        BenchmarkColumn => new(benchmark),
        _ => null,
    };

    public bool IsHalted(int position) => Halts?[position] > 0;

    /// <summary>With these columns beside the further ones that it has.</summary>
    public CrossSection With(IReadOnlyDictionary<string, Column> further) => new(date, assets, sectors, sizes, beta, alpha, benchmark, risk)
    {
        Further = further.UnionBy(Further, column => column.Key).ToDictionary(),
        _origin = this,
    };

    public CrossSection WithHalts(double[] flags) => With(new Dictionary<string, Column> { [HaltColumn] = new(flags) });

    public CrossSection WithRisk(RiskModel other) => new(date, assets, sectors, sizes, beta, alpha, benchmark, other) { Further = Further };

    /// <summary>The same date with other benchmark weights. It is made once for each key.</summary>
    public CrossSection WithBenchmark((string Column, double? Fill) key, Func<double[]> weights) =>
        LazyInitializer.EnsureInitialized(ref _byBenchmark).GetOrAdd(key, _ => new(date, assets, sectors, sizes, beta, alpha, weights(), risk));
}
