using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Maximises the bound over the prices. At the top it equals the convex relaxation, in which an asset may be partly held.</summary>
internal sealed class Relaxation
{
    private readonly Pricing _pricing;
    private readonly DualNewton _newton;
    private readonly NameChooser _chooser = new();
    private AssetTable _table = new();
    private double[] _scores = [];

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
        Dual.Smoothing = Math.Max(0.3 * Dual.Smoothing, 0.02 * _table.Problem.Settings.OptimalityTolerance);
        return _pricing.Price(_table, Prices);
    }

    /// <summary>Takes the assets that the relaxation holds most, as many as it holds in all.</summary>
    /// <param name="candidates">Takes the set.</param>
    /// <param name="isGenerous">Counts every partly held asset as a name, which tight rows may need.</param>
    public bool TryRound(Candidates candidates, bool isGenerous = false)
    {
        Buffers.Reset(ref _scores, _table.Count);
        Span<double> shares = Dual.Shares, gains = _pricing.Gains;
        var names = 0.0;
        for (var entry = 0; entry < _table.Count; entry++)
        {
            names += isGenerous ? Math.Ceiling(shares[entry]) : shares[entry];
            _scores[entry] = shares[entry] > 0 ? -shares[entry] : 1 + (gains[entry] / (1 + Math.Abs(gains[entry])));
        }

        var count = Math.Clamp((int)Math.Round(names), _table.Problem.MinNames, _table.Problem.MaxNames);
        if (!_chooser.Choose(_scores.AsSpan(0, _table.Count), _table.Allowed, count, count))
        {
            return false;
        }

        candidates.Clear();
        foreach (var entry in _chooser.Taken)
        {
            var isUnder = Dual.UnderShares[entry] > 0.5;
            candidates.Add(new Candidate(_table.Assets[entry], isUnder, isUnder ? Dual.UnderWeights[entry] : Dual.OverWeights[entry]));
        }

        return true;
    }
}
