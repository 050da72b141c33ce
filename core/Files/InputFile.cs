namespace Portfolio.Core.Files;

/// <summary>A file to read, on disk or inside an archive. It can be opened more than once.</summary>
/// <param name="Path">For messages. One in an archive is named as if that were a folder.</param>
/// <param name="Open">Gives its unpacked bytes.</param>
/// <param name="Length">At least so many bytes.</param>
internal sealed record InputFile(string Path, Func<Stream> Open, Func<long> Length)
{
    public static InputFile OnDisk(string path) => new(path, () => OpenOnDisk(path), () => new FileInfo(path).Length);

    public static InputFile InMemory(string path, byte[] bytes) =>
        new(path, () => new MemoryStream(bytes, writable: false), () => bytes.Length);

    /// <summary>Up to four, which tell its format.</summary>
    public byte[] FirstBytes()
    {
        using var stream = Open();
        var start = new byte[4];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    public Stream OpenSeekable()
    {
        var stream = Open();
        if (stream.CanSeek)
        {
            return stream;
        }

        using (stream)
        {
            var copy = new MemoryStream();
            stream.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    // A spreadsheet may have the file open for writing.
    private static FileStream OpenOnDisk(string path)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"{path}: this is a pipe, and its format must be found before it is read. Save it to a file first.");
        }

        return file;
    }
}
