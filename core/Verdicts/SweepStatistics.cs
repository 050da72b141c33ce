using Portfolio.Core.Numerics;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>Takes a sweep's trials one at a time, and weighs the winner against all that were tried.</summary>
internal sealed class SweepStatistics(StudyOutline study)
{
    private readonly BacktestOverfitting? _amongWhole = BacktestOverfitting.For(study.Judged.Testable, study.Plan.RankBy);
    private readonly BacktestOverfitting? _amongFailing = BacktestOverfitting.For(study.Judged.Testable, study.Plan.RankBy);
    private readonly WalkForward _walk = new(study);
    private readonly List<Trial> _trials = [];
    private int _tried;

    /// <summary>Those of which some seed completed.</summary>
    public IReadOnlyList<Trial> Trials => _trials;

    public void Add(SeedCollector seeds)
    {
        _tried++;
        _walk.Add(seeds.TrackRecord!);
        if (seeds.CompletedScenarios.Count > 0)
        {
            _trials.Add(seeds.Trial);
        }

        if (seeds.Score is { } score)
        {
            (score.HasFailures ? _amongFailing : _amongWhole)?.Add(seeds.FirstSeeds, seeds.Settings.PeriodsPerYear!.Value);
        }
    }

    public async Task<Evidence> Conclude(SeedCollector best, IStudySource source)
    {
        var spread = _trials.Count > 1 ? Sample.StandardDeviation([.. _trials.Select(trial => trial.Sharpe?.Ratio ?? 0)]) : 0;
        // One with a failed seed ranks below all without, so it is a contender only if all have one.
        var contenders = best.Trial.HasFailures ? _amongFailing : _amongWhole;
        return new Evidence
        {
            Trials = _tried,
            Sharpe = best.Trial.Sharpe,
            LuckySharpe = SharpeEvidence.ExpectedMaximum(_tried, spread * spread),
            Overfitting = contenders?.Probability() is { } probability ? new(probability, contenders.ByChance, contenders.Blocks) : null,
            WalkForward = _tried > 1 ? await _walk.Follow(source, best) : null,
            Luck = LuckTest.Of(_trials, study.Judged.Testable),
        };
    }
}
