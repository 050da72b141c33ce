using System.IO.Compression;
using System.IO.Hashing;

namespace Portfolio.Core.Files;

/// <summary>Unpacked bytes, with the checks that the platform leaves out: of size, and that nothing is damaged or missing.</summary>
internal sealed class UnpackedStream(Func<Span<byte>, int> read, params IDisposable[] owned) : Stream
{
    private const string Damaged = "It is damaged or cut short.";

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public static void RequireModest(long unpacked, long packed)
    {
        if (unpacked > InputLimits.UnpackedBytes)
        {
            throw new InvalidDataException($"It comes to more than {InputLimits.UnpackedBytes >> 30} GB, which is the limit.");
        }

        if (unpacked > InputLimits.UnpackedBytesAtAnyRatio && unpacked > packed * InputLimits.UnpackedRatio)
        {
            throw new InvalidDataException(
                $"It comes to more than {InputLimits.UnpackedRatio} times its size, which is the limit. "
                + "If it is really a table, unpack it first.");
        }
    }

    public static UnpackedStream OfGzip(Stream file)
    {
        var (packed, unpacked, isPadded) = (0L, 0L, false);
        var gzip = new GZipStream(new UnpackedStream(Padded, file), CompressionMode.Decompress);
        return new UnpackedStream(Counted, gzip);

        int Counted(Span<byte> buffer)
        {
            var count = gzip.Read(buffer);
            RequireModest(unpacked += count, packed);
            return count;
        }

        // GZipStream ends in silence where a file is cut short. After a whole one it stops at padding, and asks for no more.
        int Padded(Span<byte> buffer)
        {
            if (file.Read(buffer) is > 0 and var count)
            {
                packed += count;
                return count;
            }

            isPadded = isPadded ? throw new InvalidDataException(Damaged) : true;
            buffer[..2].Clear();
            return 2;
        }
    }

    public static UnpackedStream OfEntry(ZipArchiveEntry entry, params IDisposable[] owned)
    {
        var stream = entry.IsEncrypted ? throw new InvalidDataException("It is protected by a password.") : entry.Open();
        var checksum = new Crc32();
        return new UnpackedStream(Checked, [stream, .. owned]);

        int Checked(Span<byte> buffer)
        {
            var count = stream.Read(buffer);
            checksum.Append(buffer[..count]);
            return count > 0 || checksum.GetCurrentHashAsUInt32() == entry.Crc32 ? count : throw new InvalidDataException(Damaged);
        }
    }

    public override int Read(Span<byte> buffer) => buffer.IsEmpty ? 0 : read(buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        Array.ForEach(disposing ? owned : [], each => each.Dispose());
        base.Dispose(disposing);
    }
}
