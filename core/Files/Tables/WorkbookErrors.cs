using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Portfolio.Core.Files.Tables;

/// <summary>Finds the cells of an .xlsx sheet that hold an error, such as #DIV/0!. ExcelDataReader gives them as empty.</summary>
internal static class WorkbookErrors
{
    private const int Letters = 26;

    /// <summary>By line, from 1, and position, from 0. None for another kind of workbook.</summary>
    public static Dictionary<(int Line, int Position), string> In(InputFile file, string sheetName)
    {
        var errors = new Dictionary<(int, int), string>();
        using var archive = file.FirstBytes() is [(byte)'P', ..] ? new ZipArchive(file.OpenSeekable()) : null;
        if (archive is null || PartOf(archive, sheetName) is not { } part)
        {
            return errors;
        }

        using var xml = XmlReader.Create(part.Open(), new XmlReaderSettings { CloseInput = true });
        var (line, position, isError) = (0, -1, false);
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : null)
            {
                case "row":
                    (line, position) = (int.TryParse(xml.GetAttribute("r"), out var number) ? number : line + 1, -1);
                    break;
                case "c":
                    position = xml.GetAttribute("r") is { } reference ? PositionOf(reference) : position + 1;
                    isError = xml.GetAttribute("t") == "e";
                    break;
                case "v" when isError && !xml.IsEmptyElement && xml.Read():
                    errors[(line, position)] = xml.Value;
                    break;
            }
        }

        return errors;
    }

    private static int PositionOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (Letters * sum) + (letter - 'A' + 1)) - 1;

    private static ZipArchiveEntry? PartOf(ZipArchive archive, string sheetName)
    {
        var id = Lookup("xl/workbook.xml", "name", sheetName, "id");
        var target = id is null ? null : Lookup("xl/_rels/workbook.xml.rels", "Id", id, "Target");
        return target is null ? null : archive.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}");

        string? Lookup(string part, string key, string value, string wanted)
        {
            using var stream = archive.GetEntry(part)?.Open();
            using var xml = stream is null ? null : XmlReader.Create(stream);
            var found = xml is null ? [] : XDocument.Load(xml).Descendants().Where(element => element.Attribute(key)?.Value == value);
            return found.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == wanted)?.Value;
        }
    }
}
