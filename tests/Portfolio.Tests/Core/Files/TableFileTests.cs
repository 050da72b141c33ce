using System.Globalization;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using Parquet;
using Parquet.Schema;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Files;

public sealed class TableFileTests : IDisposable
{
    private static readonly string[] Ids = ["0263494", "1E5", "NA", "TRUE", "2024-01-02", "Nestlé", "a,b", "x;y", "say \"hi\"", "=1+1", "-5", "'=2", "O'Neil", "@x", "1.50", "#7"];
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy/MM/dd", "yyyyMMdd", "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yy", "d-MMM-yyyy", "MMMM d, yyyy", "yyyy-MM-ddT00:00:00Z", "M/d/yyyy 12:00:00 'AM'", "dddd, d MMMM yyyy"];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void HoweverATableIsSavedItReadsTheSame() => Seeded.Cases(600, random =>
    {
        // A day past the 12th and a number with four decimals settle the order and the mark.
        List<(DateOnly Date, string Asset, decimal Value)> rows = [(new(2021, 3, 25), "first", 0.123456m), .. Ids.Where(_ => random.Chance(0.5)).Select(id =>
            (new DateOnly(2020, 1, 1).AddDays(random.Between(0, 700)), id, random.Draw(Gen.Int[-9_999_999, 9_999_999]) / random.OneOf(1m, 1000m, 1_000_000m)))];
        var found = Read(_scratch.Write("t.csv", Save(rows, random)), out var findings);
        Assert.Empty(findings.Errors);
        Assert.Equal(rows.Select(row => (row.Date, row.Asset, double.Parse(row.Value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))).Order(), found.Order());
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhatWeWriteReadsBackExactly(bool asParquet) => Seeded.Cases(30, random =>
    {
        var rows = Ids.Select(id => (new DateOnly(2020, 1, 1).AddDays(random.Between(0, 9000)), id, random.Draw(Gen.Double[-1e6, 1e6]) * random.OneOf(1, 1e-12))).ToList();
        using (var file = File.Create(_scratch["t"]))
        {
            OutputColumn[] columns = [OutputColumn.Date, .. OutputColumn.Texts("asset"), .. OutputColumn.Numbers("return")];
            ITableWriter table = asParquet ? new ParquetTableWriter(file, columns) : new CsvWriter(file, columns);
            rows.ForEach(row => table.Add(row.Item1).Add(row.id).Add(row.Item3).EndRow());
            table.Finish();
        }

        Assert.Equal(rows, Read(_scratch["t"], out _));
        Assert.True(asParquet || Commands.Rows(_scratch["t"]).All(row => !"=+-@".Contains(row["asset"][0])));
    });

    [Theory]
    [InlineData("date,asset,return\n01/02/2024,A,0.1\n", "line 2: '01/02/2024' could be 2024-02-01 or 2024-01-02", "--date-order")]
    [InlineData("date,asset,return\n13/02/2024,A,0.1\n02/13/2024,B,0.1\n14/02/2024,A,0\n", "line 3: '02/13/2024'", "another order")]
    [InlineData("date,asset,return\n2024-02-30,A,0.1\n", "line 2", "not a date")]
    [InlineData("date;asset;return\n2024-01-02;A;1,234\n", "line 2: '1,234'", "--decimal")]
    [InlineData("date;asset;return\n2024-01-02;A;0,5\n2024-01-02;B;0.5\n", "line 3", "mixes decimal marks")]
    [InlineData("Title\n\ndate,asset,return\n2024-01-02,A,0,5\n2024-01-02,B,1\n", "line 4", "4 cells")]
    [InlineData("date,asset,return\n2024-01-02,A,0.5\n2024-01-02,B,0.5x\n", "line 3", "not a number")]
    [InlineData("date,asset,return\n2024-01-02,A,0.5\n2024-01-02,B,1e999\n", "line 3", "1e999")]
    [InlineData("date,asset,return\r\n2024-01-02,A,NaN\r\n", "line 2", "not a finite number")]
    [InlineData("date,asset,return,name\n2024-01-02,A,1,5\" disk\n2024-01-02,B,2,x\n2024-01-02,C,3,3\" disk\n", "line 2", "quote")]
    [InlineData("date,asset,return\n2024-01-02,\"A,1\n2024-01-02,B,2\n", "line 2", "quote")]
    [InlineData("date,asset,return\n2024-01-02,A,1\n\n2024-01-02,\"B,2", "line 4", "quote")]
    [InlineData("date,asset,return\n2024-01-02,\"two\nlines\",1\n2024-01-02,B,x", "line 4", "not a number")]
    [InlineData("date,asset,retrun\n", "line 1: the header has no column 'return'", "'retrun'")]
    [InlineData("date,asset,return,Return\n", "line 1", "twice")]
    [InlineData("", "t.csv", "empty")]
    [InlineData("PAR1 and then nothing", "t.csv", "Parquet")]
    [InlineData("PK\u0003\u0004 and then nothing", "t.csv", "workbook")]
    public void WhatIsWrongOrAmbiguousIsSaid(string text, string place, string cause)
    {
        Read(_scratch.Write("t.csv", text), out var findings);
        Assert.Contains(findings.Errors, error => error.Contains(place, StringComparison.Ordinal) && error.Contains(cause, StringComparison.Ordinal));
    }

    [Fact]
    public void APlainNumberIsRoundedCorrectly() => Seeded.Cases(20_000, random =>
    {
        var text = $"{random.OneOf("", "-")}{random.Between(0, 11)}.{string.Concat(Enumerable.Range(0, random.Between(1, 18)).Select(_ => random.Between(0, 9)))}{random.OneOf("", "", "e-5")}";
        Assert.True(PlainNumber.TryRead(text, out var value));
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
    });

    [Fact]
    public void FlagsSettleWhatTheFileCannot()
    {
        var path = _scratch.Write("t.csv", CodePagesEncodingProvider.Instance.GetEncoding(1250)!.GetBytes("date;asset;return\n01/02/2024;Łódź;1.234\n"));
        Assert.Equal([(new DateOnly(2024, 2, 1), "Łódź", 1234)], Read(path, out _, new ReadingOptions(DateOrder.DayFirst, DecimalMark.Comma, "windows-1250")));
        Assert.Equal([(new DateOnly(2024, 1, 2), "£ódŸ", 1.234)], Read(path, out var findings, new ReadingOptions(DateOrder.MonthFirst, DecimalMark.Point)));
        Assert.Contains("--encoding", Assert.Single(findings.Notices), StringComparison.Ordinal);
    }

    [Fact]
    public void AWorkbookIsReadFromTheSheetThatHasTheHeader()
    {
        object?[][] cells = [["Returns", null, null], ["Date", "Ticker", "Return"], [new DateTime(2024, 1, 2), "007", 0.1], [null, null, null], ["2024-01-03", 12345, "2.5%"]];
        var sheets = new Dictionary<string, object> { ["Notes"] = new[] { new { A = "Exported today" } }, ["Data"] = cells.Select(row => new Dictionary<string, object?> { ["A"] = row[0], ["B"] = row[1], ["C"] = row[2] }).ToList() };
        MiniExcel.SaveAs(_scratch["t.xlsx"], sheets, printHeader: false);
        var found = Read(_scratch["t.xlsx"], out var findings);
        Assert.Equal("", string.Concat(findings.Errors));
        Assert.Equal([(new DateOnly(2024, 1, 2), "007", 0.1), (new DateOnly(2024, 1, 3), "12345", 0.025)], found);
    }

    [Fact]
    public async Task ParquetOfOtherTypesIsRead()
    {
        DataField[] fields = [new DataField<DateTime>("Date"), new DataField<long>("permno"), new DataField<float?>("ret")];
        await using (var file = File.Create(_scratch["t.parquet"]))
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, cancellationToken: Commands.Token))
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync<DateTime>(fields[0], new DateTime[] { new(2024, 1, 2, 0, 0, 0, DateTimeKind.Utc), new(2024, 1, 3, 0, 0, 0, DateTimeKind.Utc) }.AsMemory(), cancellationToken: Commands.Token);
            await group.WriteAsync<long>(fields[1], new[] { 9_007_199_254_740_993, 5 }.AsMemory(), cancellationToken: Commands.Token);
            await group.WriteAsync<float>(fields[2], new float?[] { null, 0.1f }.AsMemory(), cancellationToken: Commands.Token);
        }

        Assert.Equal([(new DateOnly(2024, 1, 2), "9007199254740993", double.NaN), (new DateOnly(2024, 1, 3), "5", 0.1)], Read(_scratch["t.parquet"], out _));
    }

    [Theory]
    [InlineData("line")]
    [InlineData("endless line")]
    [InlineData("assets")]
    [InlineData("dates")]
    public void PastALimitItRefuses(string kind)
    {
        var rows = kind switch
        {
            "assets" => Enumerable.Range(0, InputLimits.AssetsInAll + 1).Select(asset => $"2024-01-02,A{asset},0\n"),
            "dates" => Enumerable.Range(0, InputLimits.Dates + 1).Select(day => $"{Text.Of(new DateOnly(1950, 1, 1).AddDays(day))},A,0\n"),
            _ => ["2024-01-02,A,0,", new string(' ', kind == "line" ? InputLimits.LineLength : 40_000_000), "x\n"],
        };
        Read(_scratch.Write("t.csv", string.Concat(rows.Prepend("date,asset,return,note\n"))), out var findings);
        Assert.Contains("which is the limit", Assert.Single(findings.Errors), StringComparison.Ordinal);
    }

    private static List<(DateOnly, string, double)> Read(string path, out Findings findings, ReadingOptions? options = null)
    {
        var own = findings = new Findings();
        var table = findings.Attempt(() => TableFile.Read(path, Schemas.Returns, options ?? ReadingOptions.Default, own));
        return [.. Enumerable.Range(0, table?.RowCount ?? 0).Select(row => (table!.Texts(ColumnSpec.Date).DateAt(row) ?? default, table.Texts(ColumnSpec.Asset)[row], table.Numbers(Schemas.Return)[row]))];
    }

    private static byte[] Save(List<(DateOnly Date, string Asset, decimal Value)> rows, PCG random)
    {
        var (delimiter, newline, dateFormat, padding) = (random.OneOf(",", ";", "\t"), random.OneOf("\n", "\r\n", "\r"), random.OneOf(DateFormats), random.OneOf("", "", " "));
        var marks = random.OneOf((".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00A0"), (".", "'"));
        var (numbers, isPercent) = (new NumberFormatInfo { NumberDecimalSeparator = marks.Item1, NumberGroupSeparator = marks.Item2 }, random.Chance(0.3));
        int[] order = [.. Enumerable.Range(0, 4).OrderBy(_ => random.Next())];
        string Line(params string[] cells) => string.Join(delimiter, order.Select(column => cells[column]).Select(cell =>
            cell.Contains(delimiter, StringComparison.Ordinal) || cell.Contains('"') || random.Chance(0.2) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : padding + cell + padding));

        string[] lines =
        [
            .. random.OneOf<string[]>([], ["Returns, as exported", ""], [$"sep={delimiter}"]),
            Line(random.OneOf("date", "DATE", "As of Date"), random.OneOf("asset", "Ticker", "SYMBOL"), random.OneOf("return", "Return", "Total_Return"), "Notes"),
            .. rows.OrderBy(_ => random.Next()).SelectMany(row => new[]
            {
                Line(row.Date.ToDateTime(default).ToString(dateFormat, CultureInfo.InvariantCulture), CellText.Guard(row.Asset), (row.Value * (isPercent ? 100 : 1)).ToString("#,0.########", numbers) + (isPercent ? "%" : ""), "é"),
                random.OneOf(null, null, "", delimiter + delimiter),
            }).OfType<string>(),
        ];
        var encoding = random.OneOf(new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false), CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
        return [.. encoding.GetPreamble(), .. encoding.GetBytes(string.Join(newline, lines) + random.OneOf("", newline))];
    }
}
