using Portfolio.Core.Statistics;

namespace Portfolio.Core.Storage;

/// <summary>Statistics over seeds, as the report grain sends them.</summary>
internal static class StatisticsCodec
{
    public static byte[] Write(IReadOnlyList<SeedStatistics> configurations) => StoredFormat.Write(writer => writer.WriteList(configurations, each =>
    {
        writer.Write7BitEncodedInt(each.Completed);
        writer.Write7BitEncodedInt(each.Failed);
        writer.WriteList(each.Metrics, spread => writer.WriteList(spread?.Values ?? [], writer.WriteOptional));
        writer.WriteOptional(each.ShareBeatingBenchmark);
        writer.WriteList<double?>(each.AgainstBest is { } against ? [against.Mean, against.Low, against.High] : [], writer.WriteOptional);
    }));

    public static SeedStatistics[] Read(byte[] bytes) => StoredFormat.Read(bytes, "statistics", reader => reader.ReadList(() => new SeedStatistics(
        reader.Read7BitEncodedInt(),
        reader.Read7BitEncodedInt(),
        reader.ReadList(() => reader.ReadList(reader.ReadOptional) is [{ } mean, var deviation, var low, var high, .. var quantiles]
            ? new Spread(new Estimate(mean, low, high), deviation, [.. quantiles.OfType<double>()]) : null),
        reader.ReadOptional(),
        reader.ReadList(reader.ReadOptional) is [{ } difference, var least, var most] ? new Estimate(difference, least, most) : null)));
}
