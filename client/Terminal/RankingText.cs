using Portfolio.Core;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Terminal;

/// <summary>The top of a study's ranking, as a table of text.</summary>
internal sealed class RankingText(StudyResults results)
{
    private const int Shown = 10;

    private readonly StudyOutline _study = results.Study;

    /// <summary>Sizes of one fund are in no contest.</summary>
    private bool IsOfSizes => results.Capacity is { IsWholeStudy: true };

    public void WriteTo(TextWriter output)
    {
        var rows = Rows();
        var (swept, figures) = (_study.Sweep.Shown(0).Select(pair => pair.Key).ToArray(), Figures(rows));
        var table = new TextTable(1 + swept.Length, [IsOfSizes ? "" : "Rank", .. swept, .. figures.Select(column => column.Title)]);
        foreach (var row in rows)
        {
            var settings = _study.Sweep.Shown(row.Number).Select(pair => Cut(pair.Value));
            table.Add([RankOf(row), .. settings, .. figures.Select(column => column.Cell(row))]);
        }

        if (results.Best is { } best && results.DifferentBenchmarks is null)
        {
            var name = best.IsAgainstCash ? "Cash" : "Benchmark";
            table.Add([name, .. swept.Select(_ => ""), .. figures.Select(column => column.OfBenchmark)]);
        }

        table.WriteTo(output);
        output.WriteLine(
            $"Annual figures, net of costs{(_study.Seeds > 1 ? ", as means over seeds" : "")}. Turnover is a period's; "
            + "Risk ratio is realised over forecast risk; "
            + "Proven is the share of rebalances proven optimal; p allows for all that were tried.");
        if (new RiskForecasts(results).ByDataSet() is [_, ..] dataSets)
        {
            var ratios = dataSets.ConvertAll(data => $"{Text.Fixed(data.Mean)} on {Cut(data.Name)}");
            output.WriteLine(Streams.Printable($"The mean risk ratio is {Text.Sample(ratios, Shown)}."));
        }
    }

    /// <summary>A whole mandate would push the figures off the screen.</summary>
    public static string Cut(string value) => value.Length <= 60 ? value : $"{value[..28]}...{value[^29..]}";

    private static Column Percent(string title, string metric, double? ofBenchmark = null) =>
        new(title, row => Text.Percent(row.Seeds.Mean(metric)), Text.Percent(ofBenchmark));

    private static Column Ratio(string title, string metric, double? ofBenchmark = null) =>
        new(title, row => Text.Fixed(row.Seeds.Mean(metric)), Text.Fixed(ofBenchmark));

    private static string FailuresOf(ConfigurationResult row)
    {
        if (row.Failure is { } failure)
        {
            return failure.Among(failure.Seeds + row.Seeds.Completed);
        }

        // The held-out column tells of the others.
        return row is { LaterFailure: { } later, HeldOut: null } ? $"{later.Among(row.Seeds.Completed)} later" : "";
    }

    private List<ConfigurationResult> Rows()
    {
        var rows = IsOfSizes ? results.Configurations.OrderBy(each => each.Number) : results.Configurations.AsEnumerable();
        return [.. rows.Take(Shown)];
    }

    private string RankOf(ConfigurationResult row)
    {
        if (row.IsPlacebo)
        {
            return "Placebo";
        }

        return IsOfSizes ? "" : $"{row.Rank}";
    }

    private List<Column> Figures(List<ConfigurationResult> rows)
    {
        var benchmark = results.Best?.Benchmark;
        List<Column> columns = [Percent("Return", "net_annual_return", benchmark?.AnnualReturn)];
        if (results.DifferentBenchmarks is not null)
        {
            columns.Add(new("Benchmark", row => Text.Percent(row.Benchmark?.AnnualReturn)));
        }

        columns.Add(Percent("Excess", "net_excess_return"));
        if (rows.Exists(row => row.HeldOut is not null))
        {
            columns.Add(new("Held out", row => row.HeldOut?.Failed > 0 ? "failed" : Text.Percent(row.HeldOut?.ExcessReturn)));
        }

        columns.AddRange(
            Percent("Tracking", "net_tracking_error"),
            new("Risk ratio", row => Text.Fixed(row.RiskRatio?.Value)),
            Ratio("IR", "net_information_ratio"),
            Ratio("Sharpe", "net_sharpe", benchmark?.Sharpe),
            Percent("Drawdown", "net_max_drawdown", benchmark?.MaxDrawdown),
            Percent("Turnover", "mean_turnover"),
            // Down, so that one exception in a thousand is not shown as none.
            new("Proven", row => Text.Percent(row.OptimalShare is { } share ? Math.Floor((100 * share) + 1e-9) / 100 : null, 0)),
            new("p", row => Wording.PValue(row.PValue)));
        if (results.RobustChoice is not null)
        {
            columns.Add(new("Worst regret", row => new Wording(results).Score(row.WorstRegret)));
        }

        if (rows.Exists(row => FailuresOf(row).Length > 0))
        {
            columns.Add(new("Failures", FailuresOf));
        }

        return columns;
    }

    private sealed record Column(string Title, Func<ConfigurationResult, string> Cell, string OfBenchmark = "");
}
