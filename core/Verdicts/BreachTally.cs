using Portfolio.Core.Backtests;
using Portfolio.Core.Rebalancing;

namespace Portfolio.Core.Verdicts;

/// <summary>How often a limit was broken, and how far in its own units.</summary>
internal sealed record BrokenLimit(string Name, long Periods, double MeanBy, double MostBy);

/// <summary>Counts the limits that relaxed and held periods broke.</summary>
internal sealed class BreachTally
{
    private readonly Dictionary<string, (long Periods, double Sum, double Most)> _limits = [];

    /// <summary>The most often broken first.</summary>
    public List<BrokenLimit> Limits =>
    [
        .. _limits
            .Select(limit => new BrokenLimit(limit.Key, limit.Value.Periods, limit.Value.Sum / limit.Value.Periods, limit.Value.Most))
            .OrderByDescending(limit => limit.Periods),
    ];

    public static IEnumerable<string> NotesIn(IEnumerable<PeriodResult> periods) =>
        periods.Where(period => period.IsFallback).Select(period => period.Note);

    public BreachTally Add(IEnumerable<string> notes)
    {
        foreach (var (limit, by) in notes.SelectMany(BreachNote.In))
        {
            var (periods, sum, most) = _limits.GetValueOrDefault(limit);
            _limits[limit] = (periods + 1, sum + by, Math.Max(most, by));
        }

        return this;
    }
}
