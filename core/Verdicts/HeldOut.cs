using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>What the winner did in the periods that end after the hold-out.</summary>
internal sealed class HeldOut(DateOnly date)
{
    private readonly List<Performance> _seeds = [];
    private readonly Trial _trial = new(0, default);

    /// <summary>On which each period starts, and then the last ends.</summary>
    public DateOnly[] Dates { get; private set; } = [];

    public int Periods => Math.Max(Dates.Length - 1, 0);

    /// <summary>The seeds that got to the hold-out and failed after it. The figures are of the rest.</summary>
    public int Failed { get; private set; }

    public double? ExcessReturn => _seeds.Average(seed => seed.ExcessReturn);

    public double? InformationRatio => _seeds.Average(seed => seed.InformationRatio);

    public double? Sharpe => _seeds.Average(seed => seed.Sharpe);

    /// <summary>It was chosen beforehand, so it is the only trial.</summary>
    public double? PValue => _seeds.Count > 0 ? (Luck ??= LuckTest.Of([_trial], Periods))?.PValue : null;

    private LuckTest? Luck { get; set; }

    public void Add(ScenarioResult result)
    {
        var (first, settings) = (result.Dates.Count(each => each <= date) - 1, result.Scenario.Settings);
        Dates = result.Dates[first..];
        if (result.Summary is null)
        {
            (Failed, _trial.HasFailures) = (Failed + 1, true);
        }
        else if (result.Periods[first..] is [_, ..] periods)
        {
            _seeds.Add(BacktestSummary.Of(periods, settings).Net);
            _trial.AddSeed(ReturnSeries.NetOf(periods, settings));
        }
    }
}
