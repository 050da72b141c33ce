using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Portfolio.Grains.Storage;

/// <summary>The end of a stored value: four fixed bytes, its format, and a hash of its key and all the bytes before.</summary>
/// <remarks>
/// The value before it is in Orleans' binary encoding.
/// With the key in the hash, a damaged index cannot pass off one value as another.
/// </remarks>
internal static class Checksum
{
    public const int Length = 13;

    private const int HashLength = sizeof(ulong);

    // Never part of UTF-8 text.
    private static ReadOnlySpan<byte> Mark => [0xF5, 0xC0, 0xFE, 0xC1];

    public static byte[] Append(string key, ReadOnlySpan<byte> payload, int format)
    {
        // A collection expression would grow a list, and copy a chunk of data three times.
        var value = new byte[payload.Length + Length];
        payload.CopyTo(value);
        Mark.CopyTo(value.AsSpan(^Length));
        value[^(HashLength + 1)] = (byte)format;
        BinaryPrimitives.WriteUInt64LittleEndian(value.AsSpan(^HashLength), HashOf(key, value));
        return value;
    }

    /// <summary>Format 1 wrote none.</summary>
    public static bool IsPresent(ReadOnlySpan<byte> value) => value.Length > Length && value[^Length..].StartsWith(Mark);

    public static bool Matches(string key, ReadOnlySpan<byte> value) =>
        BinaryPrimitives.ReadUInt64LittleEndian(value[^HashLength..]) == HashOf(key, value);

    public static int FormatOf(ReadOnlySpan<byte> value) => value[^(HashLength + 1)];

    private static ulong HashOf(string key, ReadOnlySpan<byte> value) =>
        XxHash3.HashToUInt64(value[..^HashLength], seed: (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(key)));
}
