using Portfolio.Core.Numerics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>The trading_cost at which a configuration's net excess return, as the mean over its seeds, is 0.</summary>
/// <remarks>That cost changes no trade, so the stored periods give it without another backtest.</remarks>
internal static class BreakEvenCost
{
    /// <summary>Of all seeds together, which are held in memory.</summary>
    private const int MostPeriods = 2_000_000;

    private const int Halvings = 50;

    /// <summary>Null when it is not ahead even with no such cost, or is still ahead when trades cost all their value.</summary>
    /// <remarks>Null too for a fund that grows, whose size, and so whose trades, that cost does change.</remarks>
    public static async Task<double?> Of(IStudySource source, SeedCollector seeds)
    {
        if (Flows.ReturnsSteerTrades(seeds.Settings))
        {
            return null;
        }

        var most = seeds.Settings.IsRandom ? MostPeriods / source.Outline.Plan.PeriodCount : 1;
        var runs = await source.Read(seeds.CompletedScenarios.Take(most), withWeights: false).Select(Run.Of).ToListAsync();
        var (ahead, behind) = (0.0, 1.0);
        if (!IsAheadAt(ahead) || IsAheadAt(behind))
        {
            return null;
        }

        for (var halving = 0; halving < Halvings; halving++)
        {
            var middle = (ahead + behind) / 2;
            (ahead, behind) = IsAheadAt(middle) ? (middle, behind) : (ahead, middle);
        }

        return behind;

        bool IsAheadAt(double cost) => runs.Average(run => run.ExcessReturnAt(cost)) > 0;
    }

    /// <param name="Periods">Each one's return before the trading cost but after the others, and its turnover.</param>
    /// <param name="Years">How long they are together.</param>
    /// <param name="Benchmark">Its annual return.</param>
    private sealed record Run((double Return, double Turnover)[] Periods, double Years, double Benchmark)
    {
        public static Run Of(ScenarioResult result) => new(
            [.. result.JudgedPeriods!.Select(period => (period.GrossReturn - period.Cost, period.Turnover))],
            result.JudgedPeriods!.Count / result.Settings.PeriodsPerYear!.Value,
            result.Judged!.Benchmark.AnnualReturn ?? double.NaN);

        public double ExcessReturnAt(double cost)
        {
            var growth = 1.0;
            foreach (var (earned, turnover) in Periods)
            {
                growth *= Math.Max(1 + earned - (cost * turnover), 0);
            }

            return PortableMath.Pow(growth, 1 / Years) - 1 - Benchmark;
        }
    }
}
