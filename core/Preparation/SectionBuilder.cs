using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation.Estimators;

namespace Portfolio.Core.Preparation;

/// <summary>One date of a prepared market.</summary>
/// <param name="Section">What every study reads.</param>
/// <param name="Correlated">Its factors, if they have a covariance.</param>
/// <param name="Added">The cells of the recipe's added columns, in their order.</param>
internal sealed record PreparedDate(CrossSection Section, CorrelatedFactors? Correlated, Column[] Added);

/// <summary>Builds one date's cross-section from what was known on it.</summary>
internal sealed class SectionBuilder(Recipe recipe, Sources sources, Schedule schedule, Listings listings, IRiskEstimator estimator)
{
    private readonly bool _hasHalts = listings.ByDate.Any(universe => universe.Any(listing => listing.IsHalted));

    public PreparedDate Build(DateOnly rebalance, KnownData known, Findings findings)
    {
        RequireSizes(known);
        var (risk, correlated) = estimator.Estimate(known);
        var covariances = new double[known.Benchmark.Length];
        risk.Multiply(known.Benchmark, covariances);
        var variance = Kernels.Dot(covariances, known.Benchmark);
        double[] residuals = [.. Enumerable.Range(0, known.Count)
            .Select(asset => Math.Max(0, risk.VarianceOf(asset) - (covariances[asset] * covariances[asset] / variance)))];
        var alphas = new Alphas(known, residuals, schedule.Every, findings);
        var section = new CrossSection(
            rebalance, Array.ConvertAll(known.Universe, listing => listing.Asset), known.Sectors, Quintiles(known.Sizes, known.Count),
            Array.ConvertAll(covariances, covariance => Math.Round(covariance / variance, 8)),
            Padded(Alpha(known, alphas)), known.Benchmark, risk);
        double[][] added =
        [
            .. sources.Columns.Select(column => known.Column(column.Panel)),
            .. recipe.Signals.Select(each => alphas.OfSignal(each.Signal.On(known))),
            .. sources.Scores.Select(each => alphas.OfScores(each.Name, each.Panel)),
        ];
        if (_hasHalts)
        {
            section = section.WithHalts(Padded([.. known.Universe.Select(listing => listing.IsHalted ? 1.0 : 0)]));
        }

        return new(section, correlated, Array.ConvertAll(added, values => new Column(Padded(values))));
    }

    private static double[] Padded(double[] values) => [.. values, .. new double[Kernels.Pad(values.Length) - values.Length]];

    // 1 is the largest, as in the paper.
    private static Grouping Quintiles(double[]? sizes, int count)
    {
        var labels = new string[count];
        foreach (var (rank, asset) in Enumerable.Range(0, count).OrderByDescending(asset => sizes?[asset]).Index())
        {
            labels[asset] = sizes is null ? "" : $"{1 + (5 * rank / count)}";
        }

        return Grouping.Of(labels);
    }

    private double[] Alpha(KnownData known, Alphas alphas)
    {
        if (sources.Alphas is not { } given)
        {
            return alphas.OfSignal(recipe.Signal.On(known));
        }

        return recipe.AlphasAreScores
            ? alphas.OfScores(CrossSection.AlphaColumn, given)
            : alphas.OfReturns(CrossSection.AlphaColumn, given);
    }

    private void RequireSizes(KnownData known)
    {
        foreach (var (panel, sizes) in new[] { (sources.Caps, known.Caps), (sources.Benchmark, known.GivenWeights) })
        {
            if (panel is not null && !(sizes!.Sum() > 0))
            {
                throw new InputException(
                    $"{panel.Path}: no asset of the universe has a value on or before {Text.Of(known.Date)}. "
                    + $"The table starts on {Text.Of(panel.Dates[0])}.");
            }
        }

        if (!(known.Benchmark.Sum() > 0))
        {
            throw new InputException($"On {Text.Of(known.Date)} no member of the index has a cap or a weight.");
        }
    }
}
