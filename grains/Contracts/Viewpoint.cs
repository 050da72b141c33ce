using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;

namespace Portfolio.Grains.Contracts;

/// <summary>The part of a scenario that a study may look at while it runs. Studies that share the scenario may differ in it.</summary>
/// <param name="Judged">The numbers of the periods that it is ranked by.</param>
/// <param name="RankBy">The metric.</param>
/// <param name="Unsealed">How many of its periods end by the seal; null without one.</param>
[GenerateSerializer]
[Immutable]
[Alias("viewpoint")]
internal sealed record Viewpoint([property: Id(0)] int[] Judged, [property: Id(1)] RankBy RankBy, [property: Id(2)] int? Unsealed)
{
    /// <param name="periods">All that the scenario ran.</param>
    /// <param name="settings">Its configuration.</param>
    public Glimpse On(List<PeriodResult> periods, StrategySettings settings)
    {
        var glimpse = new Glimpse(Score: null, HasFailed: Judged is [.., var last] && !GotThrough(periods, last));
        if (JudgedAmong(periods) is { } judged)
        {
            var returns = ReturnSeries.NetOf(judged, settings);
            glimpse = glimpse with { Score = RankBy.In(Performance.Of(returns, settings.PeriodsPerYear!.Value)) };
        }

        if (Unsealed is not { } count)
        {
            return glimpse;
        }

        return glimpse with { UnsealedStatuses = GotThrough(periods, count - 1) ? BacktestSummary.CountStatuses(periods[..count]) : [] };
    }

    /// <summary>Null when none is judged, or the scenario failed before their end.</summary>
    public PeriodResult[]? JudgedAmong(List<PeriodResult> periods) =>
        Judged is [.., var last] && GotThrough(periods, last) ? Array.ConvertAll(Judged, number => periods[number]) : null;

    private static bool GotThrough(List<PeriodResult> periods, int number) =>
        number < periods.Count && Backtest.HasValueLeft(periods[number]);
}

/// <summary>What a study sees of an ended scenario, from its viewpoint.</summary>
/// <param name="Score">The ranking's metric over the judged periods; null if it has none.</param>
/// <param name="HasFailed">Whether it failed before their end.</param>
[GenerateSerializer]
[Immutable]
[Alias("glimpse")]
internal sealed record Glimpse([property: Id(0)] double? Score, [property: Id(1)] bool HasFailed)
{
    /// <summary>Its periods up to the seal, by status. Empty if it failed by then, and null without a seal.</summary>
    [Id(2)]
    public int[]? UnsealedStatuses { get; init; }

    /// <summary>Its configuration, and how many seeds that has. Null unless it is a trial.</summary>
    [Id(3)]
    public (int Configuration, int Seeds)? Trial { get; init; }

    /// <summary>Of solving, up to any seal. One that is reused took none.</summary>
    [Id(4)]
    public float Seconds { get; init; }

    /// <summary>Whether it was solved for another study, or for another of its seeds.</summary>
    [Id(5)]
    public bool IsReused { get; init; }

    public Glimpse Reused() => this with { Seconds = 0, IsReused = true };
}
