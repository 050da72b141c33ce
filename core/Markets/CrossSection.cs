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
    private BenchmarkProfile? _profile;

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

    // Two threads may both compute it, and get the same.
    public BenchmarkProfile Profile => _profile ??= new BenchmarkProfile(this);

    /// <summary>An asset's position on this date; negative when it is not in the universe.</summary>
    public int PositionOf(int asset) => Array.BinarySearch(assets, asset);
}
