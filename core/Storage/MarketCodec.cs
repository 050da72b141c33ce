using System.Security.Cryptography;
using System.Text;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Storage;

/// <summary>A market as stored. Its hash names it, so the same numbers are the same data set however their files were written.</summary>
internal static class MarketCodec
{
    public static string HashOf(Market market)
    {
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            Write(market, stream);
        }

        return Convert.ToHexStringLower(hash.Hash.AsSpan(0, 16));
    }

    public static void Write(Market market, Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write((byte)StoredFormat.Version);
        writer.Write((byte)market.Columns);
        writer.WriteList(market.AssetIds, writer.Write);
        writer.WriteList(market.Sections, section => WriteSection(writer, section));
        foreach (var earned in market.Returns)
        {
            // A missing return is a NaN, whose sign bit differs between processors.
            writer.WriteNumbers(Array.ConvertAll(earned, value => double.IsNaN(value) ? double.NaN : value));
        }
    }

    public static Market Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        StoredFormat.Check(reader.ReadByte(), "data set");
        var columns = (MarketColumns)reader.ReadByte();
        var assetIds = reader.ReadList(reader.ReadString);
        var sections = reader.ReadList(() => ReadSection(reader));
        return new Market(assetIds, sections, [.. sections.SkipLast(1).Select(section => ReadPadded(reader, section.Count)[..section.Count])], columns);
    }

    private static void WriteSection(BinaryWriter writer, CrossSection section)
    {
        var count = section.Count;
        writer.Write(section.Date.DayNumber);
        writer.WriteAscending(section.Assets);
        foreach (var groups in new[] { section.Sectors, section.Sizes })
        {
            writer.WriteList(groups.Names, writer.Write);
            writer.WriteList(groups.GroupOf, writer.Write7BitEncodedInt);
        }

        Array.ForEach([section.Beta, section.Alpha, section.Benchmark], values => writer.WriteNumbers(values.AsSpan(0, count)));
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
