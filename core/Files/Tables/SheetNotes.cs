using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Portfolio.Core.Files.Tables;

/// <summary>What an .xlsx sheet has that ExcelDataReader does not tell. Lines count from 1, and positions from 0.</summary>
internal sealed class SheetNotes
{
    private const int Letters = 26;
    private const int DaysFrom1900To1904 = 1462;
    private const string Workbook = "xl/workbook.xml";

    /// <summary>Such as #DIV/0!, which the library gives as empty.</summary>
    public Dictionary<(int Line, int Position), string> Errors { get; } = [];

    /// <summary>Formulas that a program wrote and no spreadsheet has worked out, in the order of their lines.</summary>
    public List<(int Line, int Position)> UnsavedFormulas { get; } = [];

    /// <summary>What makes a bare serial number one of the usual system.</summary>
    public int DaysToAdd { get; private set; }

    /// <summary>None for another kind of workbook.</summary>
    public static SheetNotes In(InputFile file, string sheetName)
    {
        var notes = new SheetNotes();
        using var archive = file.FirstBytes() is [(byte)'P', ..] ? new ZipArchive(file.OpenSeekable()) : null;
        if (archive is null || PartOf(archive, sheetName) is not { } part)
        {
            return notes;
        }

        notes.DaysToAdd = IsSet(archive, "date1904") ? DaysFrom1900To1904 : 0;
        using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
        var formulas = notes.Scan(xml);

        // XlsxWriter saves every formula as 0, and asks for them to be worked out on opening.
        var arePlaceholders = formulas.TrueForAll(formula => formula.Saved is "0" or "") && IsSet(archive, "fullCalcOnLoad");
        notes.UnsavedFormulas.AddRange(
            formulas.Where(formula => arePlaceholders || (formula.Saved.Length == 0 && !formula.IsText)).Select(formula => formula.Cell));
        return notes;
    }

    /// <summary>Such as AB12.</summary>
    public static string NameOf(int line, int position) => LettersOf(position) + Text.Of(line);

    private static string LettersOf(int position) =>
        position < 0 ? "" : LettersOf((position / Letters) - 1) + (char)('A' + (position % Letters));

    private static int PositionOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (Letters * sum) + (letter - 'A' + 1)) - 1;

    private static ZipArchiveEntry? PartOf(ZipArchive archive, string sheetName)
    {
        var id = Lookup(Workbook, "name", sheetName, "id");
        var target = id is null ? null : Lookup("xl/_rels/workbook.xml.rels", "Id", id, "Target");
        return target is null ? null : archive.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}");

        string? Lookup(string part, string key, string value, string wanted) => ElementsOf(archive, part)
            .Where(element => element.Attribute(key)?.Value == value)
            .Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == wanted)?.Value;
    }

    private static bool IsSet(ZipArchive archive, string option) =>
        ElementsOf(archive, Workbook).Attributes(option).Any(attribute => attribute.Value is "1" or "true");

    private static IEnumerable<XElement> ElementsOf(ZipArchive archive, string part)
    {
        using var stream = archive.GetEntry(part)?.Open();
        using var xml = stream is null ? null : XmlReader.Create(stream);
        return xml is null ? [] : XDocument.Load(xml).Descendants();
    }

    // Keeps the errors, and gives the formulas.
    private List<Formula> Scan(XmlReader xml)
    {
        var (line, position, type, formulas) = (0, -1, (string?)null, new List<Formula>());
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "row":
                    (line, position) = (int.TryParse(xml.GetAttribute("r"), out var number) ? number : line + 1, -1);
                    break;
                case "c":
                    position = xml.GetAttribute("r") is { } reference ? PositionOf(reference) : position + 1;
                    type = xml.GetAttribute("t");
                    break;
                // Deeper ones belong to rules of formatting, and to no cell.
                case "f" when xml.Depth == 4:
                    formulas.Add(new Formula((line, position), type is "str" or "inlineStr", Saved: ""));
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read():
                    if (type == "e")
                    {
                        Errors[(line, position)] = xml.Value;
                    }

                    if (formulas is [.., var last] && last.Cell == (line, position))
                    {
                        formulas[^1] = last with { Saved = xml.Value };
                    }

                    break;
            }
        }

        return formulas;
    }

    private readonly record struct Formula((int Line, int Position) Cell, bool IsText, string Saved);
}
