using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>A study's configurations as their scenarios end, from the few numbers that are stored for each.</summary>
internal sealed class LiveRanking(Sweep sweep)
{
    private const int Ranks = 25;
    private const int Costliest = 8;
    private const int MostReasons = 20;

    private readonly Contender?[] _trials = new Contender?[sweep.ConfigurationCount];
    private readonly Cost[] _costs = new Cost[sweep.ConfigurationCount];
    private readonly Dictionary<string, (int Scenarios, int First)> _failures = [];
    private int _otherFailures;
    private bool _lacksScores;

    public Sweep Sweep => sweep;

    /// <summary>The scenarios that it has.</summary>
    public Tally Known { get; private set; } = Tally.Empty;

    public void Add(Sighting[] sightings)
    {
        foreach (var each in sightings)
        {
            var configuration = sweep.ConfigurationOf(each.Scenario);
            _lacksScores |= each.Glimpse is null;
            if (each.Glimpse is { Trial: not null } glimpse)
            {
                _trials[configuration] = (_trials[configuration] ?? new(configuration)).With(glimpse);
            }

            var (seconds, proven, periods) = _costs[configuration];
            _costs[configuration] = new(seconds + (each.Glimpse?.Seconds ?? 0), proven + each.Proven, periods + each.Periods);
            if (each.Failure is { } reason)
            {
                AddFailure(each.Scenario, reason);
            }
        }

        Known = Known.Covering(sightings.Select(each => each.Scenario).ToHashSet());
    }

    /// <summary>Null for the scores of a study that has some scenario without one, since its best may be among those.</summary>
    public (object Summary, Scores? Scores) Describe()
    {
        var scored = _trials.OfType<Contender>().Where(each => each.Scored > 0);
        var best = _lacksScores ? [] : First(Ranks, scored, (one, other) => one.Beats(other));
        var seconds = _costs.Sum(cost => cost.Seconds);
        var solved = Enumerable.Range(0, _costs.Length).Where(number => _costs[number].Seconds > 0);
        var summary = new
        {
            HasScores = !_lacksScores,
            Ranked = _lacksScores ? 0 : _trials.Count(each => each?.Scored > 0),
            Ranking = best.Select(RowOf).ToList(),
            SolvingSeconds = seconds,
            Costliest = First(Costliest, solved, (one, other) => _costs[one].Seconds > _costs[other].Seconds).ConvertAll(CostOf),
            Failures = _failures.OrderByDescending(each => each.Value.Scenarios).Select(FailureOf).ToList(),
            OtherFailures = _otherFailures,
        };
        var means = Array.ConvertAll(_trials, each => each?.Scored > 0 ? each.Mean : double.NaN);
        var hasFailed = Array.ConvertAll(_trials, each => each?.Failed > 0);
        return (summary, best is [var leader, ..] ? new(sweep, means, hasFailed, leader.Configuration) : null);
    }

    // Sorting them all would take most of a large study's time here.
    private static List<T> First<T>(int count, IEnumerable<T> items, Func<T, T, bool> isBefore)
    {
        var first = new List<T>(count + 1);
        foreach (var item in items)
        {
            var place = first.Count;
            while (place > 0 && isBefore(item, first[place - 1]))
            {
                place--;
            }

            if (place < count)
            {
                first.Insert(place, item);
                first.RemoveRange(Math.Min(count, first.Count), Math.Max(0, first.Count - count));
            }
        }

        return first;
    }

    private void AddFailure(int scenario, string reason)
    {
        if (_failures.TryGetValue(reason, out var known))
        {
            _failures[reason] = (known.Scenarios + 1, Math.Min(known.First, scenario));
        }
        else if (_failures.Count < MostReasons)
        {
            _failures[reason] = (1, scenario);
        }
        else
        {
            _otherFailures++;
        }
    }

    private object RowOf(Contender each, int place) => new
    {
        Rank = place + 1,
        Configuration = each.Configuration + 1,
        Label = sweep.Label(each.Configuration),
        Value = each.Mean,
        Seeds = each.Ended - each.Failed,
        FailedSeeds = each.Failed,
    };

    private object CostOf(int configuration) => new
    {
        Configuration = configuration + 1,
        Label = sweep.Label(configuration),
        _costs[configuration].Seconds,
        ProvenShare = _costs[configuration] is { Periods: > 0 } cost ? (double?)cost.Proven / cost.Periods : null,
    };

    private object FailureOf(KeyValuePair<string, (int Scenarios, int First)> failure)
    {
        var (scenarios, first) = failure.Value;
        return new
        {
            Reason = Answers.Safe(failure.Key),
            Scenarios = scenarios,
            Configuration = sweep.ConfigurationOf(first) + 1,
            Label = sweep.PassOf(first).Label(sweep.ConfigurationOf(first)),
            Seed = sweep.ScenarioAt(first).Seed,
        };
    }

    /// <summary>Of all a configuration's scenarios, stressed or not.</summary>
    private readonly record struct Cost(double Seconds, long Proven, long Periods);
}
