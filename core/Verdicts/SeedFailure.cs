namespace Portfolio.Core.Verdicts;

/// <summary>How many seeds failed, and when and why the first of them did.</summary>
internal sealed record SeedFailure(int Seeds, DateOnly Date, string Reason)
{
    /// <summary>The reason, to stand inside a sentence.</summary>
    public string AsClause => Reason is [var first, ..] ? char.ToLowerInvariant(first) + Reason[1..].TrimEnd('.') : "";

    /// <summary>A scenario that failed, together with any that are known already.</summary>
    public static SeedFailure Of(ScenarioResult failed, SeedFailure? known = null)
    {
        var (seeds, date) = (1 + (known?.Seeds ?? 0), failed.Dates[failed.Periods.Count]);
        if (known?.Date <= date)
        {
            return known with { Seeds = seeds };
        }

        var (reason, dated) = (failed.Failure!, $"{Text.Of(date)}: ");
        return new(seeds, date, reason.StartsWith(dated, StringComparison.Ordinal) ? reason[dated.Length..] : reason);
    }

    /// <summary>Such as "2 of 4 seeds failed".</summary>
    public string Among(int seeds) => seeds == 1 ? "failed" : $"{Seeds:N0} of {seeds:N0} seeds failed";
}
