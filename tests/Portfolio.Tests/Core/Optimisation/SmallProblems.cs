using CsCheck;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Random rebalances of a few assets, with each limit on or off and each form of risk.</summary>
internal static class SmallProblems
{
    public static RebalanceProblem Draw(PCG random, int mostAssets = 7)
    {
        var count = random.Between(3, mostAssets);
        var section = Section(random, count);
        var minNames = random.Between(1, Math.Min(count, 4));
        var floor = random.Uniform(0.02, 0.12);
        var settings = new StrategySettings { Lambda = random.OneOf(0.01, 0.3, 1, 5), TurnoverPenalty = random.OneOf(0, 0.001, 0.02) }
            .Set("min_names", random.Chance(0.6) ? minNames : null)
            .Set("max_names", random.Chance(0.7) ? random.Between(Math.Max(minNames, 2), count) : null)
            .Set("min_weight", Maybe(random, 0.8, 0.01, 0.2))
            .Set("max_active_weight", Maybe(random, 0.6, 0.15, 0.5))
            .Set("max_sector_active", Maybe(random, 0.5, 0.02, 0.3))
            .Set("max_size_active", Maybe(random, 0.3, 0.02, 0.3))
            .Set("max_beta_active", Maybe(random, 0.4, 0.01, 0.2))
            .Set("min_active_share", Maybe(random, 0.6, 0.1, 0.6))
            .Set("min_tracking_error", random.Chance(0.4) ? floor : null)
            .Set("max_tracking_error", Maybe(random, 0.5, floor, 0.2))
            .Set("max_turnover", Maybe(random, 0.3, 0.2, 1.2));

        // The last is an asset that has left the universe.
        int[] held = [.. Enumerable.Range(0, count + 1).Where(_ => random.Chance(0.5))];
        var holdings = random.Chance(0.25) ? Holdings.Cash : new Holdings(held, Shares(random, held.Length));
        return new RebalanceProblem(section, settings, holdings, excluded: random.Chance(0.15) ? [.. Enumerable.Range(0, count).Select(asset => asset == 1)] : null);
    }

    public static CrossSection Section(PCG random, int count)
    {
        var (width, isSingular) = (Kernels.Pad(count), random.Chance(0.2));
        var factors = new Matrix(random.Between(1, 3), count);
        for (var factor = 0; factor < factors.Rows; factor++)
        {
            Column(-0.25, 0.25).CopyTo(factors[factor]);
        }

        var benchmark = new double[width];
        (random.Chance(0.1) ? [] : Shares(random, count)).CopyTo(benchmark, 0);
        var section = new CrossSection(
            new DateOnly(2020, 1, 1), [.. Enumerable.Range(0, count)], Groups(), Groups(), Column(0.6, 1.4), random.Chance(0.1) ? new double[width] : Column(-0.02, 0.02), benchmark,
            new FactorRisk(factors, isSingular ? new double[width] : Column(0.005, 0.1)));
        if (random.Chance(0.6))
        {
            return section;
        }

        var full = section.AsFullMatrix();
        Definiteness.Repair(((FullRisk)full.Risk).Covariance);
        return full;

        double[] Column(double least, double most) => [.. Enumerable.Range(0, width).Select(asset => asset < count ? random.Uniform(least, most) : 0)];

        Grouping Groups() => Grouping.Of([.. Enumerable.Range(0, count).Select(_ => random.OneOf("a", "b", "c"))]);
    }

    private static double? Maybe(PCG random, double chance, double least, double most) => random.Chance(chance) ? random.Uniform(least, most) : null;

    private static double[] Shares(PCG random, int count)
    {
        double[] sizes = [.. Enumerable.Range(0, count).Select(_ => Math.Pow(random.Uniform(0.1, 1), 2))];
        return [.. sizes.Select(size => size / sizes.Sum())];
    }
}
