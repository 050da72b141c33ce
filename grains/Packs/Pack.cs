using System.Buffers.Binary;
using System.Text;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Packs;

/// <summary>A page on its way into a pack, with its checksums.</summary>
internal sealed record SealedPage(string ScenarioId, byte[] Figures, byte[] Weights)
{
    public static SealedPage Of(string scenarioId, int number, PeriodPage page)
    {
        var key = PeriodPage.KeyOf(scenarioId, number);
        return new(scenarioId, PartReader.Seal(key, page.Figures), PartReader.Seal(PackedPage.WeightsKey(key), page.Weights!));
    }
}

/// <summary>An object with pages of many scenarios: the length of its index, the index, all figures, and then all weights.</summary>
/// <remarks>Most exports read no weights, and get a whole pack's figures in one request.</remarks>
internal static class Pack
{
    /// <summary>It has a folder for each study, with the packs that were written for that study.</summary>
    public const string Folder = "results";

    public const int MostPages = 256;

    /// <summary>Enough to hold the index of that many.</summary>
    public const int IndexBytes = 64 * MostPages;

    /// <summary>Its name starts with its first scenario, which usually shows that it is in use with no need to read it.</summary>
    public static string FirstScenarioOf(string name) => name.Split('-')[0];

    public static async Task<PackedPage[]> Write(ObjectStore objects, string studyId, List<SealedPage> pages)
    {
        var name = $"{Folder}/{studyId}/{pages[0].ScenarioId}-{objects.NewSuffix()}";
        var index = PartReader.Seal(name, Encoding.UTF8.GetBytes(string.Join(' ', pages.Select(page => page.ScenarioId).Distinct())));
        List<byte[]> pieces = [new byte[sizeof(int)], index];
        BinaryPrimitives.WriteInt32LittleEndian(pieces[0], index.Length);
        var end = sizeof(int) + index.Length;
        var figures = pages.ConvertAll(page => Append(page.Figures));
        var weights = pages.ConvertAll(page => Append(page.Weights));
        await objects.Put(name, pieces);
        return [.. figures.Zip(weights, (ofFigures, ofWeights) => new PackedPage(ofFigures, ofWeights))];

        ObjectPart Append(byte[] piece)
        {
            pieces.Add(piece);
            var part = new ObjectPart(name, end, piece.Length);
            end = part.End;
            return part;
        }
    }

    /// <summary>From its first bytes. Null when its index is damaged.</summary>
    public static string[]? ScenariosIn(string name, ReadOnlySpan<byte> start)
    {
        var length = BinaryPrimitives.TryReadInt32LittleEndian(start, out var stated) ? stated : 0;
        return PartReader.Unseal(name, start, sizeof(int), length) is { } index ? Encoding.UTF8.GetString(index).Split(' ') : null;
    }
}
