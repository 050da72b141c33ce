using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>What a configuration did in its periods that end after the hold-out. Figures are means over the seeds that completed.</summary>
internal sealed record HeldOut(DateOnly From, DateOnly To, int Periods)
{
    /// <summary>The seeds that got through the judged periods, and failed later.</summary>
    public required int Failed { get; init; }

    public required double? ExcessReturn { get; init; }

    public required double? InformationRatio { get; init; }

    public required double? Sharpe { get; init; }

    public bool BeatItsBenchmark => Failed == 0 && ExcessReturn > 0;
}

/// <summary>Gathers that from the scenarios of one configuration that got through the judged periods.</summary>
internal sealed class HeldOutCollector(DateOnly holdOut)
{
    private readonly List<Performance> _seeds = [];
    private readonly Trial _trial = new(0, default);
    private DateOnly[] _dates = [];
    private int _failed;

    /// <summary>Null when it has no such period.</summary>
    public HeldOut? Result => _dates.Length < 2 ? null : new(_dates[0], _dates[^1], _dates.Length - 1)
    {
        Failed = _failed,
        ExcessReturn = _seeds.Average(seed => seed.ExcessReturn),
        InformationRatio = _seeds.Average(seed => seed.InformationRatio),
        Sharpe = _seeds.Average(seed => seed.Sharpe),
    };

    /// <summary>For a configuration that was chosen beforehand, and so is the only trial.</summary>
    public double? PValue() => _seeds.Count > 0 ? LuckTest.Of([_trial], _dates.Length - 1)?.PValue : null;

    public void Add(ScenarioResult result)
    {
        var first = result.Dates.Count(date => date <= holdOut) - 1;
        _dates = result.Dates[first..];
        if (result.Summary is null)
        {
            _failed++;
            _trial.HasFailures = true;
        }
        else if (result.Periods[first..] is [_, ..] periods)
        {
            var returns = ReturnSeries.NetOf(periods, result.Settings);
            _seeds.Add(Performance.Of(returns, result.Settings.PeriodsPerYear!.Value));
            _trial.AddSeed(returns);
        }
    }
}
