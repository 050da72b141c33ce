using Portfolio.Core.Statistics;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>How often the verdict is fooled by 1,000 sweeps of pure noise, and how often the confidence set loses a best configuration.</summary>
internal static class LuckSuite
{
    private const int Sweeps = 1_000;

    private static readonly NoiseSweep Usual = new(Periods: 130, Configurations: 24);

    private static readonly (string Name, NoiseSweep Sweep)[] Kinds =
    [
        ("24 configurations, 130 periods, correlation 0.7, Student's t with 4 degrees", Usual),
        ("With 5 seeds that have 30% of the variance", Usual with { Seeds = 5, SeedShare = 0.3 }),
        ("3 degrees", Usual with { Freedom = 3 }),
        ("Nearly normal", Usual with { Freedom = 100 }),
        ("Correlation 0.97", Usual with { Correlation = 0.97 }),
        ("No correlation", Usual with { Correlation = 0 }),
        ("1 configuration", Usual with { Configurations = 1 }),
        ("200 configurations", Usual with { Configurations = 200 }),
        ("Autocorrelation 0.2", Usual with { Persistence = 0.2 }),
        ("36 periods", Usual with { Periods = 36 }),
        ("12 periods", Usual with { Periods = 12 }),
    ];

    public static void Run()
    {
        Measure.Header("Noise", "Significant", "Significant by the deflated ratio", "Confidence set lacks one of equals");
        foreach (var (name, sweep) in Kinds)
        {
            var results = Enumerable.Range(0, Sweeps).Select(sweep.Draw)
                .Select(trials => (Test: LuckTest.Of(trials, sweep.Periods)!, trials))
                .Select(each => (each.Test.PValue < 0.05, Deflated(each.trials) >= 0.95, each.Test.ConfidenceSet.Count < each.trials.Count))
                .ToList();
            Measure.Row(name, Share(results.Count(each => each.Item1)),
                Share(results.Count(each => each.Item2)), Share(results.Count(each => each.Item3)));
        }

        static string Share(int count) => $"{100.0 * count / Sweeps:F1}%";
    }

    private static double? Deflated(List<Trial> trials)
    {
        var spread = trials.Count > 1 ? Core.Numerics.Sample.StandardDeviation([.. trials.Select(trial => trial.Sharpe!.Ratio)]) : 0;
        return trials.MaxBy(trial => trial.Statistic)!.Sharpe!.Probabilistic(SharpeEvidence.ExpectedMaximum(trials.Count, spread * spread));
    }
}
