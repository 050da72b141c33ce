using Portfolio.Core;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Terminal;

/// <summary>The little of a study that fits on a terminal: its verdict, its best configurations, and what went wrong.</summary>
internal sealed class ResultsText(StudyResults results)
{
    private readonly StudyOutline _study = results.Study;

    public void Print(Streams streams)
    {
        streams.Out.WriteLine(Streams.Printable(results.Verdict.Headline));
        if (results.Verdict.Findings.Count > 0)
        {
            streams.Out.WriteLine(Streams.Printable(string.Join(' ', results.Verdict.Findings)));
        }

        if (results.Verdict.RobustChoice is { } choice)
        {
            streams.Out.WriteLine(Streams.Printable(choice));
        }

        if (results.Configurations.Any(each => each.Seeds.Completed > 0))
        {
            streams.Out.WriteLine();
            new RankingText(results).WriteTo(streams.Out);
        }

        if (results.Verdict.BreakEven is { } breakEven)
        {
            streams.Out.WriteLine(breakEven);
        }

        if (results is { Best: not null, Stresses: [_, ..] })
        {
            streams.Out.WriteLine();
            new StressText(results).WriteTo(streams.Out);
        }

        if (_study.IsSealed)
        {
            streams.Status($"The periods after {Text.Of(_study.Plan.Seal()!.Value)} are sealed. Once the project's choice is final, "
                + "'portfolio export ID --reveal' shows them, for all its studies.");
        }

        results.Verdict.LaterWarnings.ForEach(streams.Warning);
        results.Verdict.Warnings.ForEach(streams.Warning);
        if (_study.IsPartial)
        {
            streams.Warning(
                $"This {(_study.Pool is null ? "export" : "verdict")} is partial: "
                + $"{_study.Ended:N0} of {Text.Count(_study.Scenarios, "scenario")} have ended.");
        }

        PrintNotes(results.Notes, streams);
    }

    private void PrintNotes(FirstNotes notes, Streams streams)
    {
        notes.Others.ForEach(streams.Warning);
        if (notes.Fallbacks is [var first, ..])
        {
            var periods = Text.Count(results.PeriodsByStatus[2] + results.PeriodsByStatus[3], "period");
            streams.Warning(
                $"No portfolio within the limits was found in {periods}. The periods table has every reason. The first: {first}");
        }

        notes.Failures.ForEach(streams.Error);
        if (results.Failed > notes.Failures.Count)
        {
            streams.Error($"{Text.Count(results.Failed, "scenario")} failed in all. The summary table has every reason.");
        }
    }
}
