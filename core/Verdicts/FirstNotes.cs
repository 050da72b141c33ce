namespace Portfolio.Core.Verdicts;

/// <summary>The first few things of each kind that went wrong in a study, each told once. The tables have them all.</summary>
internal sealed class FirstNotes
{
    private const int Kept = 5;

    public List<string> Failures { get; } = [];

    /// <summary>Why periods were relaxed or held.</summary>
    public List<string> Fallbacks { get; } = [];

    public List<string> Others { get; } = [];

    public void Add(ScenarioResult result)
    {
        if (result.Failure is not null && Failures.Count < Kept)
        {
            Failures.Add($"Scenario {result.Scenario.Id} ({result.Study.Sweep.Label(result.Configuration)}) failed. {result.Failure}");
        }

        foreach (var (number, period) in result.Periods.Index())
        {
            var notes = period.IsFallback ? Fallbacks : Others;
            if (period.Note.Length == 0 || notes.Count == Kept)
            {
                continue;
            }

            var note = $"{Text.Of(result.Dates[number])}: {period.Note}";
            if (!notes.Exists(known => known.EndsWith(note, StringComparison.Ordinal)))
            {
                notes.Add(result.Stress is { } stress ? $"Under the stress {Text.Quote(stress.Name)}, {note}" : note);
            }
        }
    }
}
