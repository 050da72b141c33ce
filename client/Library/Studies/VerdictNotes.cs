using Portfolio.Client.Connections;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>Makes and keeps verdicts in brief, so that a status need not read every scenario each time.</summary>
internal static class VerdictNotes
{
    /// <summary>All that a verdict on these studies depends on.</summary>
    public static string BasisOf(IEnumerable<StudyStatus> studies, ProjectRecord? project)
    {
        var counts = studies.Select(study =>
            $"{study.Id} {study.Submitted.UtcTicks} {study.Retries} {study.Tally.Counted} {project?.Unseals(study.Id) == true}");
        return StudyPlan.Hash($"{Release.Version} with a tone {string.Join(' ', counts)}", 10);
    }

    public static VerdictNote Of(StudyResults results, string basis) =>
        new(basis, results.Verdict.OutcomeName, results.Evidence?.Luck?.PValue, results.Evidence?.Trials ?? 0)
        {
            Tone = Choices.NameOf(results.Verdict.Tone),
            Headline = results.Verdict.Headline,
        };

    /// <summary>A store that refuses it only makes the next status slower.</summary>
    public static async Task Keep(Connection connection, Func<Task> note)
    {
        if (!connection.OnlyReads)
        {
            await note().Quietly();
        }
    }
}
