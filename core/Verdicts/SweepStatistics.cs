using Portfolio.Core.Numerics;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>Takes a sweep's trials one at a time, and weighs the winner against all that were tried.</summary>
internal sealed class SweepStatistics(StudyOutline study)
{
    private readonly StationaryBootstrap? _bootstrap = LuckTest.BootstrapFor(study.Judged.Testable);
    private readonly WalkForward _walk = new(study);
    private readonly List<Trial> _trials = [];
    private Contest? _contest;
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
            Enter(seeds, score.HasFailures);
        }
    }

    public double? BootstrapWinShareOf(int configuration) => _contest?.Wins?.ShareOf(configuration);

    public async Task<Evidence> Conclude(SeedCollector best, IStudySource source)
    {
        var spread = _trials.Count > 1 ? Sample.StandardDeviation([.. _trials.Select(trial => trial.Sharpe?.Ratio ?? 0)]) : 0;
        var contenders = _contest!.Overfitting;
        return new Evidence
        {
            Trials = _tried,
            Sharpe = best.Trial.Sharpe,
            LuckySharpe = SharpeEvidence.ExpectedMaximum(_tried, spread * spread),
            Overfitting = contenders?.Probability() is { } probability ? new(probability, contenders.ByChance, contenders.Blocks) : null,
            WalkForward = _tried > 1 ? await _walk.Follow(source, best) : null,
            Luck = LuckTest.Of(_trials, _bootstrap),
        };
    }

    // One with a failed seed ranks below all without, so it is a contender only while all have one.
    private void Enter(SeedCollector seeds, bool hasFailures)
    {
        if (_contest is null || (_contest.HasFailures && !hasFailures))
        {
            var wins = _bootstrap is null ? null : new BootstrapWins(_bootstrap, study.Plan.RankBy);
            _contest = new(hasFailures, BacktestOverfitting.For(study.Judged.Testable, study.Plan.RankBy), wins);
        }

        if (_contest.HasFailures == hasFailures)
        {
            _contest.Overfitting?.Add(seeds.FirstSeeds, seeds.Settings.PeriodsPerYear!.Value);
            _contest.Wins?.Add(seeds.Configuration, seeds.FirstSeeds, seeds.Settings.PeriodsPerYear!.Value);
        }
    }

    private sealed record Contest(bool HasFailures, BacktestOverfitting? Overfitting, BootstrapWins? Wins);
}
