using Portfolio.Core;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Terminal;

/// <summary>The little of a study that fits on a terminal: its best configurations, and what went wrong.</summary>
internal sealed class ResultsText(StudyResults results)
{
    private const int Shown = 10;

    private readonly List<ConfigurationResult> _leaders = [.. results.Configurations.Where(each => each.Seeds.Completed > 0).Take(Shown)];

    public void Print(Streams streams)
    {
        var (study, verdict, notes) = (results.Study, results.Verdict, results.Notes);
        if (_leaders.Count > 0)
        {
            Table().WriteTo(streams.Out);
            streams.Out.WriteLine(
                $"Annual figures, net of costs{(study.Seeds > 1 ? ", as means over seeds" : "")}. Turnover is a period's; "
                + "Proven is the share of rebalances proven optimal; p allows for all that were tried.\n");
        }

        streams.Out.WriteLine(Streams.Printable(verdict.InBrief));
        verdict.Warnings.ForEach(streams.Warning);
        if (study.IsPartial)
        {
            streams.Warning($"This export is partial: {study.Ended:N0} of {Text.Count(study.Sweep.ScenarioCount, "scenario")} have ended.");
        }

        notes.Others.ForEach(streams.Warning);
        if (notes.Fallbacks.Count > 0)
        {
            streams.Warning($"No portfolio within the limits was found in {Text.Count(study.PeriodsByStatus[2] + study.PeriodsByStatus[3], "period")}. The periods table has every reason. The first: {notes.Fallbacks[0]}");
        }

        notes.Failures.ForEach(streams.Error);
        if (study.Failed > notes.Failures.Count)
        {
            streams.Error($"{Text.Count(study.Failed, "scenario")} failed in all. The summary table has every reason.");
        }
    }

    // A whole mandate would push the figures off the screen.
    private static string Cut(string value) => value.Length <= 60 ? value : $"{value[..28]}...{value[^29..]}";

    private TextTable Table()
    {
        var study = results.Study;
        var swept = study.Sweep.Shown(0).Select(pair => pair.Key).ToArray();
        var table = new TextTable(
            1 + swept.Length, ["Rank", .. swept, "Return", "Excess", "Tracking", "IR", "Sharpe", "Drawdown", "Turnover", "Proven", "p"]);
        foreach (var result in _leaders)
        {
            table.Add(
            [
                study.Sweep.IsPlacebo(result.Number) ? "Placebo" : $"{result.Rank}",
                .. study.Sweep.Shown(result.Number).Select(pair => Cut(pair.Value)),
                Percent("net_annual_return"), Percent("net_excess_return"), Percent("net_tracking_error"),
                Figure("net_information_ratio"), Figure("net_sharpe"), Percent("net_max_drawdown"), Percent("mean_turnover"),
                    Text.Percent(result.OptimalShare is { } share ? Math.Floor((100 * share) + 1e-9) / 100 : null, 0),
                Verdict.PValue(result.PValue),
            ]);

            string Percent(string metric) => Text.Percent(result.Seeds.Mean(metric));

            string Figure(string metric) => Text.Fixed(result.Seeds.Mean(metric));
        }

        if (results.Best?.Benchmark is { } benchmark)
        {
            table.Add(
            [
                "Benchmark", .. swept.Select(_ => ""), Text.Percent(benchmark.AnnualReturn), "", "", "",
                Text.Fixed(benchmark.Sharpe), Text.Percent(benchmark.MaxDrawdown), "", "", "",
            ]);
        }

        return table;
    }
}
