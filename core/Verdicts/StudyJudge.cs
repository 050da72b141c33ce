using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>Makes a study's results from one pass over its scenarios, and a closer look at the few that led.</summary>
/// <param name="source">The study.</param>
/// <param name="scratch">Empty and seekable. What must wait for the winner to be known waits there, and not in memory.</param>
internal sealed class StudyJudge(IStudySource source, Stream scratch)
{
    private readonly StudyOutline _study = source.Outline;
    private readonly List<ConfigurationResult> _configurations = [];
    private readonly SeriesQueue _waiting = new(scratch);
    private readonly Dictionary<long, double> _placeboScores = [];
    private readonly SweepStatistics _sweep = new(source.Outline);
    private readonly BreachTally _breaches = new();
    private readonly FirstNotes _notes = new();

    private readonly OrderedDictionary<string, StressCollector> _stresses = new(source.Outline.Stressed.Select(stressed =>
        KeyValuePair.Create(stressed.Sweep.Stress!.Name, new StressCollector(source.Outline, stressed))));

    private readonly long[] _periodsByStatus = new long[BacktestSummary.Statuses.Count];
    private int _failed;
    private SeedCollector? _current;
    private SeedCollector? _best;

    /// <summary>For a caller that wants nothing else of the scenarios.</summary>
    public static async Task<StudyResults> Judge(IStudySource source)
    {
        var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        using var scratch = File.Create(path, bufferSize: 1 << 16, FileOptions.DeleteOnClose);
        var judge = new StudyJudge(source, scratch);
        await foreach (var result in source.Read(Enumerable.Range(0, source.Outline.Sweep.ScenarioCount), withWeights: false))
        {
            judge.Add(result);
        }

        return await judge.Conclude();
    }

    /// <summary>Takes each ended scenario once, in order.</summary>
    public void Add(ScenarioResult result)
    {
        Count(result);
        _notes.Add(result);
        _breaches.Add(BreachTally.NotesIn(result.Periods));
        if (result.Stress is { } stress)
        {
            _stresses[stress.Name].Add(result);
            return;
        }

        foreach (var collector in _stresses.Values)
        {
            collector.AddUnstressed(result);
        }

        if (_current?.Configuration != result.Configuration)
        {
            FinishConfiguration();
            _current = new SeedCollector(_study, result.Configuration, result.Settings);
        }

        _current.Add(result);
        if (result.Settings.IsPlacebo && _study.Plan.RankBy.In(result.Judged?.Net) is { } score)
        {
            var seed = result.Scenario.Seed;
            _placeboScores[seed] = Math.Max(score, _placeboScores.GetValueOrDefault(seed, score));
        }
    }

    public async Task<StudyResults> Conclude()
    {
        FinishConfiguration();
        var (winner, evidence) = ((Winner?)null, (Evidence?)null);
        if (_best is not null)
        {
            winner = await Winner.Read(source, _best);
            evidence = await _sweep.Conclude(_best, source);
            CompareWithTheBest(_best, evidence);
        }

        var stresses = _stresses.Values.Select(stress => stress.Conclude()).ToList();
        return new StudyResults
        {
            Study = _study,
            Failed = _failed,
            PeriodsByStatus = _periodsByStatus,
            Configurations = Ranking.Of([.. Regrets.AddTo(_configurations, stresses, _study)]),
            Stresses = stresses,
            Winner = winner,
            Evidence = evidence,
            Placebos = [.. _placeboScores.Values.Order()],
            BrokenLimits = _breaches.Limits,
            Notes = _notes,
        };
    }

    private void Count(ScenarioResult result)
    {
        _failed += result.Summary is null ? 1 : 0;
        foreach (var (status, periods) in (result.Summary?.StatusCounts ?? []).Index())
        {
            _periodsByStatus[status] += periods;
        }
    }

    private void FinishConfiguration()
    {
        if (_current is not { } seeds)
        {
            return;
        }

        _configurations.Add(seeds.Result());
        _waiting.Enqueue(seeds.SeedScores);
        _waiting.Enqueue(seeds.IsTrial && _study.Judged.Testable > 0 ? seeds.MeanNetReturns() : []);
        if (seeds.IsTrial)
        {
            _sweep.Add(seeds);
            _best = seeds.Score?.Beats(_best?.Score) == true ? seeds : _best;
        }

        _current = null;
    }

    private void CompareWithTheBest(SeedCollector best, Evidence evidence)
    {
        var (comparisons, bestNet, luck) = (evidence.Trials - 1, best.MeanNetReturns(), evidence.Luck);
        var trials = _sweep.Trials.ToDictionary(trial => trial.Configuration);
        for (var place = 0; place < _configurations.Count; place++)
        {
            var (number, scores, net) = (_configurations[place].Number, _waiting.Dequeue(), _waiting.Dequeue());
            double? pValue = luck?.Adjusted.TryGetValue(number, out var adjusted) == true ? adjusted : null;
            _configurations[place] = _configurations[place] with
            {
                AgainstBestOverSeeds = Estimate.OfDifference(scores, best.SeedScores, comparisons),
                IsTiedOverTime = Estimate.OfDifference(net, bestNet, comparisons)?.IncludesZero,
                ProbabilisticSharpe = trials.GetValueOrDefault(number)?.Sharpe?.Probabilistic(),
                PValue = pValue,
                IsInConfidenceSet = pValue is null ? null : luck!.ConfidenceSet.Contains(number),
                BootstrapWinShare = _sweep.BootstrapWinShareOf(number),
            };
        }
    }
}
