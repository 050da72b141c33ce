using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation.Estimators;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Named factors whose returns come from cross-sectional regressions. docs/risk-models.md has the method.</summary>
internal sealed class FundamentalModel : IRiskEstimator
{
    private const int UsualComponents = 8;

    /// <summary>The usual half-life is 90 daily prices, and at least so many weekly or monthly ones.</summary>
    private const double HalfLifeInYears = 90.0 / 252;
    private const double LeastHalfLife = 36;

    private readonly Schedule _schedule;
    private readonly double _halfLife;
    private readonly FactorList _factors;
    private readonly FactorHistory _history;

    public FundamentalModel(
        Recipe recipe, Sources sources, Schedule schedule, Func<DateOnly, Listing[], KnownData> knownOn, Findings findings)
    {
        _schedule = schedule;
        _halfLife = recipe.HalfLife ?? Math.Max(HalfLifeInYears * schedule.UsualDatesPerYear, LeastHalfLife);
        _factors = new FactorChoice(recipe, sources, findings).Choose(_halfLife);
        var components = Enumerable.Range(1, recipe.Factors ?? UsualComponents).Select(number => $"residual_pc{number}");
        FactorNames = [.. _factors.Names, .. components];
        FactorNameCheck.Require(FactorNames, recipe);
        _history = new FactorHistory(recipe, sources, schedule, _factors, knownOn);
    }

    public IReadOnlyList<string> FactorNames { get; }

    public RiskEstimate Estimate(KnownData known)
    {
        var (named, all) = (_factors.Names.Length, FactorNames.Count);
        var (exposures, covariance) = (_factors.Exposures(known, spareRows: all - named), new Matrix(all, all));
        var residuals = known.ResidualsWith(_halfLife, _history.Residuals);
        var specific = ResidualRisk.Split(residuals, exposures, named);
        FactorCovariance.Write(_factors, _history.Earned(known.Dates), residuals.Weights, _schedule.DatesPerYear(known.Dates), covariance);
        for (var factor = 0; factor < all; factor++)
        {
            // The trifle keeps the matrix definite once its entries are rounded.
            covariance[factor, factor] = factor < named ? covariance[factor, factor] + (1e-12 * named) : 1;
            foreach (ref var entry in covariance[factor])
            {
                entry = Math.Round(entry, 12);
            }
        }

        var risk = new FactorRisk(Definiteness.Decorrelated(exposures, covariance), specific);
        return new(risk, new CorrelatedFactors(exposures, covariance));
    }
}
