using System.IO.Compression;
using System.Text.RegularExpressions;
using MiniExcelLibs;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Tests.Core.Files;

public sealed partial class ErrorCellTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void AWorkbooksErrorIsNamedWithItsAssetAndDate()
    {
        var table = TableFile.Read(Workbook("return"), Schemas.Returns, ReadingOptions.Default, _findings);
        Assert.Equal([0.1, double.NaN], table.Numbers(Schemas.Return).ToArray());
        var flaw = Assert.Single(_findings.Flaws);
        Assert.Equal(("B", new DateOnly(2024, 1, 3)), (flaw.Asset, flaw.Date));
        Assert.Contains("line 3: return of 'B' on 2024-01-03 holds the error '#DIV/0!'", flaw.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void WhereAValueIsNeededItIsAnError()
    {
        TableFile.Read(Workbook("alpha"), Schemas.Universe, ReadingOptions.Default, _findings);
        Assert.Contains("line 3: alpha holds the error '#DIV/0!'", Assert.Single(_findings.Errors), StringComparison.Ordinal);
    }

    [GeneratedRegex("<x:c r=\"C3\".*?</x:c>")]
    private static partial Regex LastCell();

    private string Workbook(string column)
    {
        Dictionary<string, object>[] rows =
        [
            new() { ["date"] = "2024-01-02", ["asset"] = "A", [column] = 0.1 },
            new() { ["date"] = "2024-01-03", ["asset"] = "B", [column] = 0.2 },
        ];
        MiniExcel.SaveAs(_scratch["t.xlsx"], rows);
        using var archive = ZipFile.Open(_scratch["t.xlsx"], ZipArchiveMode.Update);
        using var sheet = archive.GetEntry("xl/worksheets/sheet1.xml")!.Open();
        var xml = LastCell().Replace(new StreamReader(sheet).ReadToEnd(), "<x:c r=\"C3\" t=\"e\"><x:f>1/0</x:f><x:v>#DIV/0!</x:v></x:c>");
        sheet.SetLength(0);
        sheet.Write(System.Text.Encoding.UTF8.GetBytes(xml));
        return _scratch["t.xlsx"];
    }
}
