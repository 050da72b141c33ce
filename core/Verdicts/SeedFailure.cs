namespace Portfolio.Core.Verdicts;

/// <summary>When a backtest stopped, and why.</summary>
internal sealed record SeedFailure(DateOnly Date, string Reason)
{
    /// <summary>The reason, to stand inside a sentence.</summary>
    public string AsClause => Reason is [var first, ..] ? char.ToLowerInvariant(first) + Reason[1..].TrimEnd('.') : "";

    /// <summary>Of a scenario that failed, or an earlier failure if there is one.</summary>
    public static SeedFailure Earlier(SeedFailure? known, ScenarioResult failed)
    {
        var (date, reason) = (failed.Dates[failed.Periods.Count], failed.Failure!);
        var dated = $"{Text.Of(date)}: ";
        var undated = reason.StartsWith(dated, StringComparison.Ordinal) ? reason[dated.Length..] : reason;
        return known?.Date <= date ? known : new(date, undated);
    }
}
