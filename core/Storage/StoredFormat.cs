using System.Runtime.InteropServices;

namespace Portfolio.Core.Storage;

/// <summary>The version that everything stored starts with. A release must go on reading every earlier one.</summary>
internal static class StoredFormat
{
    public const int Version = 5;

    public static void Check(int version, string what)
    {
        if (version is < 1 or > Version)
        {
            throw new InputException($"The stored {what} has format {version}, and this release reads formats up to {Version}. Use the release that wrote it, or a later one.");
        }
    }

    public static byte[] Write(Action<BinaryWriter> write, int expectedBytes = 0)
    {
        using var stream = new MemoryStream(expectedBytes);
        using (var writer = new BinaryWriter(stream))
        {
            writer.Write((byte)Version);
            write(writer);
        }

        return stream.ToArray();
    }

    public static T Read<T>(byte[] bytes, string what, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        Check(reader.ReadByte(), what);
        return read(reader);
    }

    /// <summary>No result is ever NaN, so that stands for none.</summary>
    public static void WriteOptional(this BinaryWriter writer, double? value) => writer.Write(value ?? double.NaN);

    public static double? ReadOptional(this BinaryReader reader) => reader.ReadDouble() is var value && double.IsNaN(value) ? null : value;

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    /// <summary>Ascending indexes as differences, which mostly take a byte each.</summary>
    public static void WriteAscending(this BinaryWriter writer, int[] indexes)
    {
        writer.Write7BitEncodedInt(indexes.Length);
        for (var i = 0; i < indexes.Length; i++)
        {
            writer.Write7BitEncodedInt(indexes[i] - (i > 0 ? indexes[i - 1] : 0));
        }
    }

    public static int[] ReadAscending(this BinaryReader reader)
    {
        var last = 0;
        return reader.ReadList(() => last += reader.Read7BitEncodedInt());
    }

    // Little-endian, as on every processor that the product runs on.
    public static void WriteNumbers(this BinaryWriter writer, ReadOnlySpan<double> values) => writer.Write(MemoryMarshal.AsBytes(values));

    public static void ReadNumbers(this BinaryReader reader, Span<double> values) => reader.ReadExactly(MemoryMarshal.AsBytes(values));
}
