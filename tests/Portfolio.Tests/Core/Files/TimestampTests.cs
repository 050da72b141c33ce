using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Files;

public sealed class TimestampTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("2024-01-10 00:00:00+09:00", null, 10, false)]
    [InlineData("2024-01-10T16:00:00.000-0500", null, 10, false)]
    [InlineData("2024-01-10 16:00:00 EST", null, 10, false)]
    [InlineData("2024-01-10T15:00:00+09:00[Asia/Tokyo]", null, 10, false)]
    [InlineData("2024-01-10 05:00:00+00:00", null, 10, false)]
    [InlineData("2024-01-09T15:00:00Z", null, 9, true)]
    [InlineData("2024-01-09 11:00 PM UTC", null, 9, true)]
    [InlineData("2024-01-09T15:00:00Z", "Asia/Tokyo", 10, false)]
    [InlineData("2024-01-09 18:30:00 GMT", "+05:30", 10, false)]
    [InlineData("2024-01-09 10:00:00-05:00", "Asia/Tokyo", 10, false)]
    [InlineData("2024-01-11T01:00:00Z", "America/New_York", 10, false)]
    [InlineData("2024-01-10T00:00:00Z", "America/New_York", 10, false)]
    [InlineData("2024-01-10 23:00:00", "Asia/Tokyo", 10, false)]
    public void ADayIsTheExchangesOwn(string stamp, string? zone, int day, bool asksForZone)
    {
        Assert.Equal(new DateOnly(2024, 1, day), FirstDate(_scratch.Write("t.csv", $"date,asset,return\n{stamp},A,0.1\n"), zone));
        Assert.Equal(asksForZone, _findings.Notices.Any(notice => notice.Contains("--time-zone", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("pandas", true, 10, false)]
    [InlineData("ARROW:schema", true, 9, true)]
    [InlineData("other", true, 9, true)]
    [InlineData("other", false, 9, false)]
    public async Task ParquetIsReadInTheZoneThatItsWriterNoted(string key, bool isInUtc, int day, bool asksForZone)
    {
        var date = new DateTimeDataField("date", DateTimeFormat.Timestamp, isInUtc, DateTimeTimeUnit.Micros);
        DataField[] fields = [date, new DataField<int>("asset"), new DataField<double>("return")];
        await using (var file = File.Create(_scratch["t.parquet"]))
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, cancellationToken: Commands.Token))
        {
            writer.CustomMetadata = new Dictionary<string, string>
            {
                [key] = """{"columns":[{"field_name":"date","metadata":{"timezone":"Asia/Tokyo"}}]}""",
            };
            using var group = writer.CreateRowGroup();
            var midnightInTokyo = new DateTime(2024, 1, 9, 15, 0, 0, isInUtc ? DateTimeKind.Utc : DateTimeKind.Local);
            await group.WriteAsync<DateTime>(fields[0], Enumerable.Repeat(midnightInTokyo, 1).ToArray(), cancellationToken: Commands.Token);
            await group.WriteAsync<int>(fields[1], new int[1], cancellationToken: Commands.Token);
            await group.WriteAsync<double>(fields[2], new double[1], cancellationToken: Commands.Token);
        }

        Assert.Equal(new DateOnly(2024, 1, day), FirstDate(_scratch["t.parquet"], zone: null));
        Assert.Equal(asksForZone, _findings.Notices.Any(notice => notice.Contains("--time-zone", StringComparison.Ordinal)));
    }

    // Written by pyarrow: the midnights of two days in the zone +09:00, as deltas.
    [Fact]
    public void ParquetMayHaveDeltasAndAnOffsetThatOnlyArrowNotes() =>
        Assert.Equal(new DateOnly(2024, 1, 10), FirstDate(Path.Combine(Folder(), "deltas.parquet"), zone: null));

    [Theory]
    [InlineData("D", 16442, "2015-01-07")]
    [InlineData("B", 11744, "2015-01-07")]
    [InlineData("B", -1257, "1965-03-09")]
    [InlineData("W-FRI", 2349, "2015-01-09")]
    [InlineData("W-SUN", -250, "1965-03-14")]
    [InlineData("M", 540, "2015-01-31")]
    [InlineData("Q-DEC", -20, "1965-03-31")]
    [InlineData("Q-MAR", 183, "2015-03-31")]
    [InlineData("Y-JUN", 45, "2015-06-30")]
    [InlineData("h", 20000, null)]
    public async Task APeriodOfPandasIsItsLastDay(string frequency, long count, string? day)
    {
        DataField[] fields = [new DataField<long>("date"), new DataField<int>("asset"), new DataField<double>("return")];
        await using (var file = File.Create(_scratch["t.parquet"]))
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, cancellationToken: Commands.Token))
        {
            var notes = $$"""{"columns":[{"field_name":"date","numpy_type":"period[{{frequency}}]"}]}""";
            writer.CustomMetadata = new Dictionary<string, string> { ["pandas"] = notes };
            using var group = writer.CreateRowGroup();
            await group.WriteAsync<long>(fields[0], new[] { count }, cancellationToken: Commands.Token);
            await group.WriteAsync<int>(fields[1], new int[1], cancellationToken: Commands.Token);
            await group.WriteAsync<double>(fields[2], new double[1], cancellationToken: Commands.Token);
        }

        Assert.Equal(day, _findings.Attempt(() => Text.Of(FirstDate(_scratch["t.parquet"], zone: null)!.Value)));
        Assert.Equal(day is null, _findings.Errors.Any(error => error.Contains("periods of 'h'", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(1899, 12, 30, false)]
    [InlineData(1904, 1, 1, true)]
    [InlineData(1970, 1, 1, true)]
    public void DaysCountedFromAnotherYearShowInTheirWeekdays(int year, int month, int day, bool isRefused)
    {
        var rows = PriceBook.Weekdays(40).Select(date => $"{date.DayNumber - new DateOnly(year, month, day).DayNumber},A,0.1\n");
        FirstDate(_scratch.Write("t.csv", "date,asset,return\n" + string.Concat(rows)), zone: null);
        Assert.Equal(isRefused, _findings.Errors.Any(error => error.Contains("Saturdays and no Mondays", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task ZonesAreKnownOnASystemThatHasNone()
    {
        (await Commands.Run("generate", "--assets", "80", "--periods", "2", "--out", _scratch["data"])).Succeeded();
        using var check = new ChildProcess(
            [.. ChildProcess.Portfolio, "check", "--data", _scratch["data"], "--time-zone", "America/New_York"],
            [("TZDIR", _scratch["absent"])]);
        (await check.Finished()).Succeeded();
    }

    [Theory]
    [InlineData("America/New_York", "2006-03-20T12:00Z", -5)]
    [InlineData("america/new_york", "2007-03-20T12:00Z", -4)]
    [InlineData("Asia/Kolkata", "2024-01-09T12:00Z", 5.5)]
    [InlineData("-03:30", "2024-01-09T12:00Z", -3.5)]
    public void AZoneHasTheRulesOfItsDay(string zone, string moment, double hours) =>
        Assert.Equal(hours, Zone.Named(zone).At(DateTimeOffset.Parse(moment, null)).Offset.TotalHours);

    private static string Folder([CallerFilePath] string file = "") => Path.GetDirectoryName(file)!;

    private DateOnly? FirstDate(string path, string? zone) =>
        TableFile.Read(path, Schemas.Returns, new ReadingOptions { TimeZone = zone }, _findings).Texts(ColumnSpec.Date).DateAt(0);
}
