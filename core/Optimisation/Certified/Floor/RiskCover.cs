using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A sum over assets that is at least d'Ωd, for portfolios within a distance Σ|x| ≤ S of a centre.</summary>
/// <remarks>
/// Risk is its tangent at the centre, plus x'Dx, plus x'Mx for M = Ω − D. By Jensen's inequality x'Mx ≤ S·Σ Mᵢᵢ·|xᵢ|.
/// Where the budget fixes Σx, each asset may be taken net of any one portfolio, the hedge, which removes the risk that they share.
/// </remarks>
internal sealed class RiskCover
{
    private readonly Matrix _byAsset = new();
    private Problem _problem = null!;
    private double _net;
    private double _hedgeRisk;

    private enum ByAsset { Centre, Gradient, Hedge, HedgeProduct, Count }

    /// <summary>To be written between <see cref="Reset"/> and <see cref="Compute"/>.</summary>
    public Span<double> Centre => _byAsset[(int)ByAsset.Centre];

    /// <summary>Likewise. Its weights sum to 1, or it has none.</summary>
    public Span<double> Hedge => _byAsset[(int)ByAsset.Hedge];

    /// <summary>Ωd at the centre.</summary>
    public ReadOnlySpan<double> Gradient => _byAsset[(int)ByAsset.Gradient];

    /// <summary>S.</summary>
    public double Distance { get; private set; }

    public double RiskAtCentre { get; private set; }

    /// <summary>The part that belongs to no asset.</summary>
    public double Constant => RiskAtCentre - (_net * _net * _hedgeRisk);

    public void Reset(Problem problem)
    {
        _problem = problem;
        _byAsset.Reset((int)ByAsset.Count, problem.Section.Width);
    }

    public void Compute(Slot[] slots, double distance)
    {
        var (section, budget) = (_problem.Section, _problem.Rows[SumRows.Budget]);
        Span<double> gradient = _byAsset[(int)ByAsset.Gradient], product = _byAsset[(int)ByAsset.HedgeProduct];
        section.Risk.Multiply(Centre, gradient);
        Kernels.AddScaled(gradient, -1, section.Profile.Covariances);
        (RiskAtCentre, Distance, _net, _hedgeRisk) = (Kernels.Dot(gradient, Centre) - Kernels.Dot(gradient, section.Benchmark), distance, 0, 0);
        if (budget.IsPoint)
        {
            section.Risk.Multiply(Hedge, product);
            _net = budget.Lower;
            foreach (var slot in slots)
            {
                product[slot.Asset] -= section.Risk.Split.Diagonal[slot.Asset] * Hedge[slot.Asset];
                _net -= Centre[slot.Asset];
            }

            _hedgeRisk = Kernels.Dot(product, Hedge);
        }
    }

    /// <summary>What <see cref="Constant"/> takes back from an asset's part.</summary>
    public double HedgePart(int asset) => _net * _net * _hedgeRisk * Hedge[asset];

    /// <summary>One asset's part is slope·x + kink·|x| + D·x².</summary>
    public (double Slope, double Kink) Of(int asset)
    {
        var (risk, product) = (_problem.Section.Risk, _byAsset[(int)ByAsset.HedgeProduct, asset]);
        var unhedged = (risk.VarianceOf(asset) * (1 + 1e-12)) - risk.Split.Diagonal[asset] - (2 * product) + _hedgeRisk;
        return (2 * (_byAsset[(int)ByAsset.Gradient, asset] + (_net * product)), Distance * Math.Max(unhedged, 0));
    }
}
