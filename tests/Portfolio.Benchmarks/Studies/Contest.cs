using System.Diagnostics;

namespace Portfolio.Benchmarks.Studies;

/// <summary>Who had the workers, from the start of a study's first period to the end of its last.</summary>
internal sealed class Contest
{
    public Contest(string studyId, Stint[] all)
    {
        var own = Array.FindAll(all, stint => stint.StudyId == studyId);
        var (from, to) = (own.Min(stint => stint.Started), own.Max(stint => stint.Ended));
        var used = all.Sum(stint => stint.ProcessorSecondsBetween(from, to));
        Seconds = Stopwatch.GetElapsedTime(from, to).TotalSeconds;
        Share = own.Sum(stint => stint.ProcessorSeconds) / used;
        BusyWorkers = used / Seconds;
        PeriodMs = Stint.PeriodMs(own);
    }

    public double Seconds { get; }

    /// <summary>The study's own, of the processor time that the workers used.</summary>
    public double Share { get; }

    public double BusyWorkers { get; }

    public double PeriodMs { get; }
}
