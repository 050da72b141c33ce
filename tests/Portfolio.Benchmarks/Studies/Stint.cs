namespace Portfolio.Benchmarks.Studies;

/// <summary>One piece of work on a worker, from its start to its end, with any pauses.</summary>
internal sealed record Stint(string StudyId, long Started, long Ended, double ProcessorSeconds, int Periods)
{
    public static double PeriodMs(Stint[] stints) => 1000 * stints.Sum(each => each.ProcessorSeconds) / stints.Sum(each => each.Periods);

    /// <summary>One that crosses either end counts in proportion.</summary>
    public double ProcessorSecondsBetween(long from, long to) =>
        ProcessorSeconds * Math.Max(0, Math.Min(Ended, to) - Math.Max(Started, from)) / Math.Max(1, Ended - Started);
}
