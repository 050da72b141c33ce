using Portfolio.Core.Optimisation.Master;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Maximises the bound over the prices. At the top it equals the convex relaxation, in which an asset may be partly held.</summary>
internal sealed class Relaxation
{
    private readonly Pricing _pricing;
    private readonly DualNewton _newton;
    private readonly Rounding _rounding = new();
    private AssetTable _table = new();

    public Relaxation(Pricing pricing)
    {
        _pricing = pricing;
        _newton = new DualNewton(Dual);
    }

    public SmoothedDual Dual { get; } = new();

    /// <summary>Where the ascent stands, which need not be where the bound was best.</summary>
    public double[] Prices { get; private set; } = [];

    /// <summary>An estimate of the most that the bound can reach.</summary>
    public double Ceiling => _newton.Value;

    /// <summary>Starts from prices at which the table has just been priced.</summary>
    public void Start(AssetTable table, double[] prices, double smoothing)
    {
        (_table, Prices, Dual.Smoothing) = (table, [.. prices], smoothing);
        Dual.Start(table, _pricing);
        _newton.Start(table);
    }

    /// <summary>Takes in a factor that was added to the table.</summary>
    public void Refresh() => _newton.Start(_table);

    /// <summary>Solves the smoothed problem, sharpens it for next time, and returns the exact bound at its prices.</summary>
    public double Advance(double cutoff)
    {
        _newton.Maximise(Prices, tolerance: 0.05 * Dual.Smoothing, enough: cutoff + (4 * Dual.Smoothing));
        Dual.Recentre();
        Dual.Smoothing = Math.Max(0.3 * Dual.Smoothing, 0.02 * _table.Problem.Tolerance);
        return _pricing.Price(_table, Prices);
    }

    /// <inheritdoc cref="Rounding.TryRound"/>
    public bool TryRound(Candidates candidates, bool isGenerous = false) => _rounding.TryRound(_table, Dual, _pricing, candidates, isGenerous);
}
