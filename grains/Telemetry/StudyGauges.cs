using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Telemetry;

/// <summary>Gauges of the studies that this process is running. A study's series end when it does.</summary>
internal static class StudyGauges
{
    public const int MostStudies = 100;

    private static readonly ConcurrentDictionary<string, StudyStatus> Running = [];

    private static readonly ObservableGauge<double>[] Gauges =
    [
        Gauge("portfolio.study.progress", "1", "The share of a running study that is done.", status => status.Progress),
        Gauge("portfolio.study.time_left", "s", "At its pace of the last minute.", status => status.SecondsLeft),
        Gauge("portfolio.study.leader.value", "1", "The best mean of its rank_by so far.", status => status.Leader?.Contender.Mean),
    ];

    public static IEnumerable<string> Names => Gauges.Select(gauge => gauge.Name);

    public static void Show(StudyStatus status) => Running[status.Id] = status;

    public static void Drop(string studyId) => Running.TryRemove(studyId, out _);

    private static ObservableGauge<double> Gauge(string name, string unit, string description, Func<StudyStatus, double?> read) =>
        Instruments.Meter.CreateObservableGauge(name, () => Measure(read), unit, description);

    private static IEnumerable<Measurement<double>> Measure(Func<StudyStatus, double?> read)
    {
        foreach (var status in Running.Values.OrderBy(status => status.Submitted).Take(MostStudies))
        {
            var tags = Instruments.TagsOf(status.Id, status.Name, status.Card.Owner, status.Facts.Project);
            tags["portfolio.rank_by"] = status.Facts.RankBy;
            if (read(status) is { } value)
            {
                yield return new(value, tags);
            }
        }
    }
}
