using System.Collections;
using Portfolio.Core.Backtests;

namespace Portfolio.Core.Statistics;

/// <summary>The share of the bootstrap's draws in which each configuration has the best metric. Ties split a draw.</summary>
/// <remarks>It keeps no scores: only, for a configuration that has led, the draws in which it did.</remarks>
internal sealed class BootstrapWins(StationaryBootstrap bootstrap, RankBy rankBy)
{
    private const int Draws = StationaryBootstrap.Draws;

    private readonly BootstrapScores _scores = new(bootstrap, rankBy);
    private readonly double[] _best = [.. Enumerable.Repeat(double.NegativeInfinity, Draws)];

    /// <summary>For each draw, the configuration that reached its best score first, and how many have that score.</summary>
    private readonly (int Since, int Tied)[] _leaders = new (int, int)[Draws];

    private readonly Dictionary<int, BitArray?> _led = [];

    /// <summary>In the order of their numbers. Each batch of draws resamples one seed.</summary>
    public void Add(int configuration, IReadOnlyList<ReturnSeries> seeds, double periodsPerYear)
    {
        BitArray? led = null;
        for (var batch = 0; batch < StationaryBootstrap.Batches; batch++)
        {
            var scores = _scores.On(batch, seeds[batch % seeds.Count], periodsPerYear);
            for (int i = 0, draw = batch * scores.Length; i < scores.Length; i++, draw++)
            {
                if (scores[i] >= _best[draw] - RankMetrics.Tie)
                {
                    Lead(draw, configuration, scores[i]);
                    led ??= new BitArray(Draws);
                    led[draw] = true;
                }
            }
        }

        _led[configuration] = led;
    }

    /// <summary>Null for one that was not added.</summary>
    public double? ShareOf(int configuration)
    {
        if (!_led.TryGetValue(configuration, out var led))
        {
            return null;
        }

        var won = Enumerable.Range(0, led?.Length ?? 0).Where(draw => led![draw] && configuration >= _leaders[draw].Since);
        return won.Sum(draw => 1.0 / _leaders[draw].Tied) / Draws;
    }

    private void Lead(int draw, int configuration, double score)
    {
        if (score > _best[draw] + RankMetrics.Tie)
        {
            (_best[draw], _leaders[draw]) = (score, (configuration, 0));
        }

        _leaders[draw].Tied++;
    }
}
