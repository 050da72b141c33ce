using System.Security.Cryptography;
using System.Text;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Storage;

/// <summary>A market as stored. Its hash names it, so the same numbers are the same data set however their files were written.</summary>
internal static class MarketCodec
{
    /// <summary>The first stored format that has further columns.</summary>
    private const byte WithColumns = 2;

    public static string HashOf(Market market) => HashOf(Parts(market));

    /// <summary>Of a market as it was stored, whichever release stored it.</summary>
    public static string HashOf(IEnumerable<byte[]> chunks) => HashOf(chunks.Select(chunk => (ReadOnlyMemory<byte>)chunk));

    /// <summary>Of each column that was added to it, and under the empty name of itself as it was read.</summary>
    public static Dictionary<string, string> HashesOfParts(Market asRead, Market bound) => bound.Sections[0].Further.Keys
        .Except(asRead.Sections[0].Further.Keys)
        .Select(name => (name, HashOf(bound.Sections.Select(section => StoredColumn(section, name)))))
        .Append(("", HashOf(asRead)))
        .ToDictionary();

    /// <summary>Its bytes, in chunks that are all of this size but the last.</summary>
    public static IEnumerable<byte[]> Chunks(Market market, int size)
    {
        var (chunk, filled) = (new byte[size], 0);
        foreach (var part in Parts(market))
        {
            for (var rest = part; !rest.IsEmpty;)
            {
                var count = Math.Min(rest.Length, size - filled);
                rest[..count].CopyTo(chunk.AsMemory(filled));
                rest = rest[count..];
                filled += count;
                if (filled == size)
                {
                    yield return chunk;
                    (chunk, filled) = (new byte[size], 0);
                }
            }
        }

        if (filled > 0)
        {
            yield return chunk[..filled];
        }
    }

    /// <summary>Empties the queue.</summary>
    public static Market Read(Queue<byte[]> chunks)
    {
        using var reader = new BinaryReader(new BufferedStream(new ChunkStream(chunks)), Encoding.UTF8);
        var format = reader.ReadByte();
        StoredFormat.Check(format, "data set");
        var columns = (MarketColumns)reader.ReadByte();
        var assetIds = reader.ReadList(reader.ReadString);
        var sections = reader.ReadList(() => format < WithColumns ? ReadSection(reader) : WithFurther(ReadSection(reader), reader));
        return new Market(assetIds, sections, [.. sections.SkipLast(1).Select(section => ReadPadded(reader, section.Count)[..section.Count])], columns);
    }

    private static string HashOf(IEnumerable<ReadOnlyMemory<byte>> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var part in parts)
        {
            hash.AppendData(part.Span);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 16));
    }

    // A date at a time. Each part is valid until the next is asked for.
    private static IEnumerable<ReadOnlyMemory<byte>> Parts(Market market)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer, Encoding.UTF8);
        // The first format that can hold it, so that its bytes, and so its hash, stay the same in later releases.
        var hasFurther = market.Sections[0].Further.Count > 0;
        writer.Write(hasFurther ? WithColumns : (byte)1);
        writer.Write((byte)market.Columns);
        writer.WriteList(market.AssetIds, writer.Write);
        writer.Write7BitEncodedInt(market.Sections.Length);
        foreach (var section in market.Sections)
        {
            WriteSection(writer, section);
            if (hasFurther)
            {
                WriteFurther(writer, section);
            }

            yield return Written();
            buffer.SetLength(0);
        }

        foreach (var earned in market.Returns)
        {
            WriteWithGaps(writer, earned);
            yield return Written();
            buffer.SetLength(0);
        }

        ReadOnlyMemory<byte> Written() => buffer.GetBuffer().AsMemory(0, (int)buffer.Length);
    }

    private static void WriteSection(BinaryWriter writer, CrossSection section)
    {
        var count = section.Count;
        writer.Write(section.Date.DayNumber);
        writer.WriteAscending(section.Assets);
        WriteGroups(writer, section.Sectors);
        WriteGroups(writer, section.Sizes);
        Array.ForEach([section.Beta, section.Alpha, section.Benchmark], values => WriteWithGaps(writer, values[..count]));
        writer.Write(section.Risk is FullRisk);
        if (section.Risk is FullRisk full)
        {
            for (var row = 0; row < count; row++)
            {
                writer.WriteNumbers(full.Covariance[row][..(row + 1)]);
            }

            return;
        }

        var split = section.Risk.Split;
        writer.Write7BitEncodedInt(split.Factors.Rows);
        for (var factor = 0; factor < split.Factors.Rows; factor++)
        {
            writer.WriteNumbers(split.Factors[factor][..count]);
        }

        writer.WriteNumbers(split.Diagonal.AsSpan(0, count));
    }

    private static void WriteFurther(BinaryWriter writer, CrossSection section) =>
        writer.WriteList([.. section.Further.Keys.Order(StringComparer.Ordinal)], name => WriteColumn(writer, section, name));

    private static byte[] StoredColumn(CrossSection section, string name)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        WriteColumn(writer, section, name);
        return bytes.ToArray();
    }

    private static void WriteColumn(BinaryWriter writer, CrossSection section, string name)
    {
        var (numbers, groups) = section.Further[name];
        writer.Write(name);
        writer.Write(groups is null);
        if (groups is null)
        {
            WriteWithGaps(writer, numbers![..section.Count]);
        }
        else
        {
            WriteGroups(writer, groups);
        }
    }

    private static void WriteGroups(BinaryWriter writer, Grouping groups)
    {
        writer.WriteList(groups.Names, writer.Write);
        writer.WriteList(groups.GroupOf, writer.Write7BitEncodedInt);
    }

    // A missing value is a NaN, whose sign bit differs between processors.
    private static void WriteWithGaps(BinaryWriter writer, double[] values) =>
        writer.WriteNumbers(Array.ConvertAll(values, value => double.IsNaN(value) ? double.NaN : value));

    private static CrossSection WithFurther(CrossSection section, BinaryReader reader) => section.With(reader
        .ReadList(() => (reader.ReadString(), reader.ReadBoolean() ? new Column(ReadPadded(reader, section.Count)) : new Column(null, ReadGroups(reader))))
        .ToDictionary());

    private static CrossSection ReadSection(BinaryReader reader)
    {
        var date = DateOnly.FromDayNumber(reader.ReadInt32());
        var assets = reader.ReadAscending();
        var count = assets.Length;
        return new CrossSection(
            date, assets, ReadGroups(reader), ReadGroups(reader), ReadPadded(reader, count), ReadPadded(reader, count), ReadPadded(reader, count),
            reader.ReadBoolean() ? ReadFullRisk(reader, count) : ReadFactorRisk(reader, count));
    }

    private static Grouping ReadGroups(BinaryReader reader) => new(reader.ReadList(reader.ReadString), reader.ReadList(reader.Read7BitEncodedInt));

    private static FullRisk ReadFullRisk(BinaryReader reader, int count)
    {
        var covariance = new Matrix(count, count);
        for (var row = 0; row < count; row++)
        {
            reader.ReadNumbers(covariance[row][..(row + 1)]);
            for (var column = 0; column < row; column++)
            {
                covariance[column, row] = covariance[row, column];
            }
        }

        return new FullRisk(covariance);
    }

    private static FactorRisk ReadFactorRisk(BinaryReader reader, int count)
    {
        var factors = new Matrix(reader.Read7BitEncodedInt(), count);
        for (var factor = 0; factor < factors.Rows; factor++)
        {
            reader.ReadNumbers(factors[factor][..count]);
        }

        return new FactorRisk(factors, ReadPadded(reader, count));
    }

    private static double[] ReadPadded(BinaryReader reader, int count)
    {
        var values = new double[Kernels.Pad(count)];
        reader.ReadNumbers(values.AsSpan(0, count));
        return values;
    }
}
