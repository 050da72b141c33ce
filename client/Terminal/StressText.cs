using Portfolio.Core;
using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Terminal;

/// <summary>The winner under each stress, as a table of text.</summary>
internal sealed class StressText(StudyResults results)
{
    private readonly Wording _words = new(results);

    public void WriteTo(TextWriter output)
    {
        var hasChoice = results.Verdict.RobustChoice is not null;
        var hasFailures = results.Stresses.Any(stress => stress.Of(results.Best)?.Result.Failure is not null);
        var table = new TextTable(2, Row("Stress", "Sets", "Excess", "Change", ("Regret", "Wins"), "Failures"));
        foreach (var stress in results.Stresses)
        {
            var own = stress.Of(results.Best);
            table.Add(Row(
                RankingText.Cut(stress.Stress.Name),
                RankingText.Cut(stress.Stress.Settings.ToString()),
                Text.Percent(own?.Result.ExcessReturn),
                _words.Score(own?.Change),
                (_words.Score(own?.Regret), Text.Percent(own?.WinShare, 0)),
                own?.Result.Failure?.Among(results.Study.Seeds) ?? ""));
        }

        table.WriteTo(output);
        var others = hasChoice ? ", and Regret how far it is behind the best there. Wins is its share of the seeds." : ".";
        output.WriteLine($"Of {_words.Subject}. Change is in {results.Study.Plan.RankBy.Name()}, over the same periods{others}");

        string[] Row(string name, string sets, string excess, string change, (string Regret, string Wins) among, string failures)
        {
            List<string> cells = [name, sets, excess, change];
            cells.AddRange(hasChoice ? [among.Regret, among.Wins] : []);
            cells.AddRange(hasFailures ? [failures] : []);
            return [.. cells];
        }
    }
}
