using MathNet.Numerics.Distributions;
using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Peers;

/// <summary>A sweep of made-up active returns, with a common part, a part for each configuration and a part for each seed.</summary>
internal sealed record NoiseSweep(int Periods, int Configurations)
{
    public int Seeds { get; init; } = 1;

    /// <summary>Of any two configurations.</summary>
    public double Correlation { get; init; } = 0.7;

    /// <summary>The share of a seed's variance that is its own.</summary>
    public double SeedShare { get; init; }

    /// <summary>Of Student's distribution.</summary>
    public double Freedom { get; init; } = 4;

    /// <summary>Of one period with the next.</summary>
    public double Persistence { get; init; }

    /// <summary>Each configuration's true mean, in standard errors of one seed.</summary>
    public Func<int, double> Skill { get; init; } = _ => 0;

    public List<Trial> Draw(int seed)
    {
        var random = new Random(seed);
        var common = Noise(random);
        return [.. Enumerable.Range(0, Configurations).Select(number =>
        {
            var (trial, shared) = (new Trial(number, RankBy.NetExcessReturn), Mixed(common, Noise(random), 1 - Correlation));
            for (var each = 0; each < Seeds; each++)
            {
                var returns = Array.ConvertAll(
                    Mixed(shared, Noise(random), SeedShare), noise => 0.01 * (noise + (Skill(number) / Math.Sqrt(Periods))));
                trial.AddSeed(ReturnSeries.Against(returns, new double[Periods]));
            }

            return trial;
        })];
    }

    private static double[] Mixed(double[] shared, double[] own, double ownShare) =>
        [.. shared.Zip(own, (first, second) => (Math.Sqrt(1 - ownShare) * first) + (Math.Sqrt(ownShare) * second))];

    private double[] Noise(Random random)
    {
        var (last, scale) = (0.0, Math.Sqrt((Freedom - 2) / Freedom * (1 - (Persistence * Persistence))));
        return [.. Enumerable.Range(0, Periods)
            .Select(_ => last = (Persistence * last) + (scale * StudentT.Sample(random, 0, 1, Freedom)))];
    }
}
