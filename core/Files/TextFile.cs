using System.Text;

namespace Portfolio.Core.Files;

/// <summary>Opens text in whichever encoding it was saved. Every text file that the product reads comes through here.</summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;

    /// <summary>Calls <paramref name="read"/> with a way to open the text, and again if UTF-8 turns out to be wrong.</summary>
    /// <remarks>Findings go to the collection that it is handed, so that an abandoned pass leaves none.</remarks>
    public static T Read<T>(InputFile file, ReadingOptions options, Findings findings, Func<Func<TextReader>, Findings, T> read) =>
        FileErrors.Reading(file.Path, () =>
    {
        var (path, marked) = (file.Path, MarkedEncoding(file));
        try
        {
            return ReadAs(marked ?? new UTF8Encoding(false, throwOnInvalidBytes: true));
        }
        catch (DecoderFallbackException) when (marked is null)
        {
            if (options.Encoding is null)
            {
                findings.Notice($"{path} is not UTF-8, so it was read as Windows-1252. If its names look wrong, give its code page with --encoding.", "encoding");
            }

            return ReadAs(Named(options.Encoding));
        }
        catch (DecoderFallbackException)
        {
            throw new InputException($"{path}: the file starts as {marked!.WebName} but is not valid in that encoding. It may be damaged.");
        }

        T ReadAs(Encoding encoding)
        {
            var own = new Findings();
            var result = read(
                () => new StreamReader(file.Open(), encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14), own);
            findings.Merge(own);
            return result;
        }
    });

    public static Encoding Named(string? name) =>
        (name is null ? CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)
            : int.TryParse(name.Replace("cp", "", StringComparison.OrdinalIgnoreCase), out var page) && page is > 0 and < 65536 ? CodePagesEncodingProvider.Instance.GetEncoding(page)
            : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? (name.ToLowerInvariant() is "latin1" or "latin-1" or "iso-8859-1" ? Encoding.Latin1 : null))
        ?? throw new InputException($"{Text.Quote(name)} is not a known code page. Give one such as windows-1250 or shift_jis. UTF-8 and UTF-16 are found by themselves.");

    // From a byte-order mark, or for UTF-16 without one from where the zero bytes fall.
    private static Encoding? MarkedEncoding(InputFile file) => file.FirstBytes() switch
    {
        [0xEF, 0xBB, 0xBF, ..] => new UTF8Encoding(true, true),
        [0xFF, 0xFE, 0, 0] => new UTF32Encoding(false, true, true),
        [0, 0, 0xFE, 0xFF] => new UTF32Encoding(true, true, true),
        [0xFF, 0xFE, ..] or [> 0, 0, _, 0] => new UnicodeEncoding(false, true, true),
        [0xFE, 0xFF, ..] or [0, > 0, 0, _] => new UnicodeEncoding(true, true, true),
        _ => null,
    };
}
