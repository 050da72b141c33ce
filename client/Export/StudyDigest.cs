using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Statistics;

namespace Portfolio.Client.Export;

/// <summary>The little of a study that fits on a terminal: its best configurations, and what went wrong.</summary>
internal sealed class StudyDigest(StudyReader study, Ranking ranking)
{
    private const int Shown = 10;
    private const int NotesShown = 5;

    private readonly SortedList<int, ConfigurationResult> _leaders = [];
    private readonly List<string> _failures = [];
    private readonly List<string> _fallbacks = [];
    private readonly List<string> _otherNotes = [];

    public ConfigurationResult? Best => _leaders.GetValueOrDefault(1) is { Rank: 1 } first ? first : null;

    /// <summary>The best placebo's score under each seed: what the same sweep would have picked with no skill.</summary>
    public Dictionary<long, double> PlaceboScores { get; } = [];

    /// <summary>The least and the most that the ranked configurations' benchmarks earned in a year.</summary>
    public (double Least, double Most) BenchmarkReturns { get; private set; } = (double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>How many configurations other than the best share enough seeds with it to be compared.</summary>
    public int ComparedOverSeeds { get; private set; }

    /// <summary>How many of those cannot be told from it.</summary>
    public int TiedOverSeeds { get; private set; }

    /// <summary>Whether any configuration's seeds gave different results.</summary>
    public bool SeedsDiffer { get; private set; }

    public void Add(ScenarioResult result)
    {
        if (result.Scenario.Settings.IsPlacebo && study.Sweep.Plan.RankBy.In(result.Judged) is { } score)
        {
            PlaceboScores[result.Scenario.Seed] = Math.Max(score, PlaceboScores.GetValueOrDefault(result.Scenario.Seed, score));
        }

        Keep(_failures, result.Failure is null ? null : $"Scenario {result.Scenario.Id} ({study.Sweep.Label(result.Index / study.Seeds)}) failed. {result.Failure}");
        foreach (var (date, period) in result.Dates.Zip(result.Periods).Where(pair => pair.Second.Note.Length > 0))
        {
            Keep(period.Status is RebalanceStatus.Relaxed or RebalanceStatus.Held ? _fallbacks : _otherNotes, $"{Text.Of(date)}: {period.Note}");
        }
    }

    public void Add(ConfigurationResult result)
    {
        SeedsDiffer |= (result.Rank is not null || ranking.Best is null)
            && result.Seeds[RankBy.NetExcessReturn.Name()]?.StandardDeviation > 0;
        TiedOverSeeds += result.Rank > 1 && result.Seeds.AgainstBest?.IncludesZero == true ? 1 : 0;
        ComparedOverSeeds += result.Rank > 1 && result.Seeds.AgainstBest?.Low is not null ? 1 : 0;
        if (result is { Rank: not null, Periods.Benchmark.AnnualReturn: { } earned })
        {
            BenchmarkReturns = (Math.Min(BenchmarkReturns.Least, earned), Math.Max(BenchmarkReturns.Most, earned));
        }

        if (ranking.PlaceOf(result.Number) is <= Shown and var place)
        {
            _leaders[place] = result;
        }
    }

    public void Print(Verdict verdict, Streams streams)
    {
        if (_leaders.Count > 0)
        {
            Table().WriteTo(streams.Out);
            streams.Out.WriteLine(
                $"Annual figures, net of costs{(study.Seeds > 1 ? ", as means over seeds" : "")}. Turnover is a period's; "
                + "Proven is the share of rebalances proven optimal; p allows for all that were tried.\n");
        }

        streams.Out.WriteLine(Streams.Printable(verdict.InBrief));
        verdict.Warnings.ForEach(streams.Warning);
        var tally = study.Status.Tally;
        if (study.IsPartial)
        {
            streams.Warning($"This export is partial: {tally.Counted:N0} of {Text.Count(study.Status.Scenarios, "scenario")} have ended.");
        }

        _otherNotes.ForEach(streams.Warning);
        if (_fallbacks.Count > 0)
        {
            streams.Warning($"No portfolio within the limits was found in {Text.Count(tally.PeriodsByStatus[2] + tally.PeriodsByStatus[3], "period")}. The periods table has every reason. The first: {_fallbacks[0]}");
        }

        _failures.ForEach(streams.Error);
        if (tally.Failed > _failures.Count)
        {
            streams.Error($"{Text.Count(tally.Failed, "scenario")} failed in all. The summary table has every reason.");
        }
    }

    private static void Keep(List<string> notes, string? note)
    {
        if (note is not null && notes.Count < NotesShown && !notes.Contains(note))
        {
            notes.Add(note);
        }
    }

    // A whole mandate would push the figures off the screen.
    private static string Cut(string value) => value.Length <= 60 ? value : $"{value[..28]}...{value[^29..]}";

    private TextTable Table()
    {
        var swept = study.Sweep.Shown(0).Select(pair => pair.Key).ToArray();
        var table = new TextTable(
            1 + swept.Length, ["Rank", .. swept, "Return", "Excess", "Tracking", "IR", "Sharpe", "Drawdown", "Turnover", "Proven", "p"]);
        foreach (var result in _leaders.Values)
        {
            table.Add(
            [
                study.Sweep.IsPlacebo(result.Number) ? "Placebo" : $"{result.Rank}",
                .. study.Sweep.Shown(result.Number).Select(pair => Cut(pair.Value)),
                Percent("net_annual_return"), Percent("net_excess_return"), Percent("net_tracking_error"),
                Figure("net_information_ratio"), Figure("net_sharpe"), Percent("net_max_drawdown"), Percent("mean_turnover"),
                    TextTable.Percent(result.OptimalShare is { } share ? Math.Floor((100 * share) + 1e-9) / 100 : null, 0),
                Verdict.PValue(result.PValue),
            ]);

            string Percent(string metric) => TextTable.Percent(result.Seeds[metric]?.Estimate.Mean);

            string Figure(string metric) => TextTable.Fixed(result.Seeds[metric]?.Estimate.Mean);
        }

        if (Best?.Periods.Benchmark is { } benchmark)
        {
            table.Add(
            [
                "Benchmark", .. swept.Select(_ => ""), TextTable.Percent(benchmark.AnnualReturn), "", "", "",
                TextTable.Fixed(benchmark.Sharpe), TextTable.Percent(benchmark.MaxDrawdown), "", "", "",
            ]);
        }

        return table;
    }
}
