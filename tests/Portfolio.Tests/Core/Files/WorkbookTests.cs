using System.Text;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Files;

/// <summary>Workbooks from their XML, since no writer at hand makes these cells.</summary>
public sealed class WorkbookTests : IDisposable
{
    private const string Schema = "http://schemas.openxmlformats.org";
    private const string Main = $"xmlns='{Schema}/spreadsheetml/2006/main'";
    private const string Relations = $"{Schema}/officeDocument/2006/relationships";
    private const string Day = "<c><v>45301</v></c>";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", "<c><v>45301</v></c>")]
    [InlineData("", "<c><v>45301.625</v></c>")]
    [InlineData("", "<c s='1'><v>45301.999999</v></c>")]
    [InlineData("<workbookPr date1904='1'/>", "<c><v>43839</v></c>")]
    [InlineData("<workbookPr date1904='1'/>", "<c s='1'><v>43839</v></c>")]
    public void ASerialCountsFromItsWorkbooksYear(string options, string date) =>
        Assert.Equal(new DateOnly(2024, 1, 10), Read(options, [Row(date)]).Texts(ColumnSpec.Date).DateAt(0));

    [Theory]
    [InlineData("s='1'")]
    [InlineData("")]
    public void TheTimeOfDayCountsUnderAZone(string style)
    {
        // Midnights in Tokyo, as UTC has them.
        var days = PriceBook.Weekdays(30).ToList();
        var rows = days.Select(day => Row($"<c {style}><v>{Text.Of(day.ToDateTime(default).AddHours(-9).ToOADate())}</v></c>"));
        Assert.Equal(days, Read("", [.. rows], "Asia/Tokyo").Texts(ColumnSpec.Date).Dates.OfType<DateOnly>());
    }

    [Theory]
    [InlineData("", "<c><f>1/4</f><v/></c>")]
    [InlineData("", "<c><f>1/4</f></c>")]
    [InlineData("<calcPr fullCalcOnLoad='1'/>", "<c><f>1/4</f><v>0</v></c>")]
    public void AFormulaWithNoSavedValueIsRefused(string options, string cell) => Assert.Contains(
        "line 3: the cell C3 has a formula with no saved value",
        Assert.Throws<InputException>(() => Read(options, [Row(Day), Row(Day, cell)])).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("<c><f>1/4</f><v>0.25</v></c>", 0.25)]
    [InlineData("<c><f>1-1</f><v>0</v></c>", 0)]
    [InlineData("<c t='str'><f>T(1)</f><v></v></c>", double.NaN)]
    [InlineData("<c><v>0.25</v></c><c><f>1/4</f></c>", 0.25)]
    public void ASavedValueOrAnUnusedFormulaIsNoFault(string cells, double value) =>
        Assert.Equal(value, Read("", [Row(Day, cells)]).Numbers(Schemas.Return)[0]);

    [Theory]
    [InlineData("<c><v>5</v></c>")]
    [InlineData("<c s='2'><v>0.05</v></c>")]
    public void APercentIsTakenOnce(string cell) =>
        Assert.Equal(0.05, Read("", [$"<row><c/><c/>{Words("%")}</row>", Row(Day, cell)]).Numbers(Schemas.Return)[0]);

    private static string Words(params string[] words) =>
        string.Concat(words.Select(word => $"<c t='inlineStr'><is><t>{word}</t></is></c>"));

    private static string Row(string date, string value = "<c><v>0.1</v></c>") => $"<row>{date}{Words("A")}{value}</row>";

    private Table Read(string options, string[] rows, string? zone = null)
    {
        var header = $"<row>{Words("date", "asset", "return")}</row>";
        (string Name, string Xml)[] parts =
        [
            ("[Content_Types].xml", "<Types/>"),
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'>{options}"
                + "<sheets><sheet name='S' sheetId='1' r:id='a'/></sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schema}/package/2006/relationships'>"
                + $"<Relationship Id='a' Type='{Relations}/worksheet' Target='sheet.xml'/>"
                + $"<Relationship Id='b' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}>"
                + "<cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='9'/></cellXfs></styleSheet>"),
            ("xl/sheet.xml", $"<worksheet {Main}><sheetData>{header}{string.Concat(rows)}</sheetData></worksheet>"),
        ];
        File.WriteAllBytes(_scratch["t.xlsx"], Archives.Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))]));
        return TableFile.Read(_scratch["t.xlsx"], Schemas.Returns, new ReadingOptions { TimeZone = zone }, new Findings());
    }
}
