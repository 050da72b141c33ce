using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>Gathers one stress's scenarios as they stream past, after the unstressed ones that they are compared with.</summary>
/// <param name="study">Unstressed.</param>
/// <param name="stressed">Under this stress.</param>
internal sealed class StressCollector(StudyOutline study, StudyOutline stressed)
{
    /// <summary>By scenario, the ranking's metric without the stress, over the periods that it shares with it. NaN for none.</summary>
    private readonly double[] _unstressed = [.. Enumerable.Repeat(double.NaN, study.Sweep.UnstressedCount)];

    private readonly SortedList<int, StressedConfiguration> _configurations = [];
    private readonly Dictionary<int, double[]> _scoresOfTrials = [];
    private readonly List<double> _changes = [];
    private (DateOnly Start, DateOnly End)[]? _sharedByAllSeeds;
    private SeedCollector? _current;
    private int _ended;

    public void AddUnstressed(ScenarioResult result) => _unstressed[result.Index] = ScoreOverSharedPeriods(result);

    /// <summary>Takes each ended scenario once, in order.</summary>
    public void Add(ScenarioResult result)
    {
        if (_current?.Configuration != result.Configuration)
        {
            FinishConfiguration();
            _current = new SeedCollector(stressed, result.Configuration, result.Settings);
        }

        _ended++;
        _current.Add(result);
        var change = ScoreOverSharedPeriods(result) - _unstressed[result.Index];
        if (result.Judged is not null && !double.IsNaN(change))
        {
            _changes.Add(change);
        }
    }

    public StressResult Conclude()
    {
        FinishConfiguration();
        if (_ended == study.Sweep.UnstressedCount)
        {
            var regrets = Regrets.Among(_scoresOfTrials.Keys.Select(number => _configurations[number].Result), study.Plan.RankBy);
            foreach (var (number, share) in WinShares())
            {
                double? regret = regrets.TryGetValue(number, out var own) ? own : null;
                _configurations[number] = _configurations[number] with { Regret = regret, WinShare = share };
            }
        }

        return new StressResult(stressed, _configurations);
    }

    private double ScoreOverSharedPeriods(ScenarioResult result) =>
        study.Plan.RankBy.In(result.NetOver(SharedPeriods(result.Scenario.Seed))) ?? double.NaN;

    private (DateOnly Start, DateOnly End)[] SharedPeriods(long seed)
    {
        var shared = _sharedByAllSeeds ?? [.. study.Judged.Under(seed).Intersect(stressed.Judged.Under(seed))];
        if (shared.Length < study.Judged.RandomWindow)
        {
            // Two windows that were drawn apart overlap only by chance.
            return [];
        }

        if (study.Judged.RandomWindow is null && stressed.Judged.RandomWindow is null)
        {
            _sharedByAllSeeds = shared;
        }

        return shared;
    }

    private void FinishConfiguration()
    {
        if (_current is not { } seeds)
        {
            return;
        }

        _configurations.Add(seeds.Configuration, new(seeds.Result(), _changes is [] ? null : Estimate.Of([.. _changes]).Mean));
        if (study.IsTrial(seeds.Configuration) && stressed.Judged.Periods is [_, ..])
        {
            _scoresOfTrials[seeds.Configuration] = seeds.SeedScores;
        }

        _changes.Clear();
        _current = null;
    }

    // A seed that failed in every configuration has no winner.
    private Dictionary<int, double> WinShares()
    {
        var wins = _scoresOfTrials.Keys.ToDictionary(number => number, _ => 0.0);
        for (var seed = 0; seed < study.Seeds; seed++)
        {
            var highest = _scoresOfTrials.Values.Select(scores => scores[seed]).Aggregate(double.NegativeInfinity, double.MaxNumber);
            var winners = _scoresOfTrials.Where(each => each.Value[seed] >= highest - RankMetrics.Tie).ToList();
            winners.ForEach(winner => wins[winner.Key] += 1.0 / winners.Count);
        }

        return wins.ToDictionary(each => each.Key, each => each.Value / study.Seeds);
    }
}
