using System.Security.Cryptography;

namespace Portfolio.Core.Files;

/// <summary>Writes files under hidden names, and gives them their own only when all are complete. Earlier results survive any failure.</summary>
internal sealed class OutputFolder : IDisposable
{
    private const string Suffix = ".partial";

    private readonly List<(string Final, string Staged, FileStream Stream)> _files = [];

    /// <summary>Fails at once if the folder cannot be written, rather than after a long run.</summary>
    public OutputFolder(string path)
    {
        Folder = path.Length > 0 ? path : ".";
        try
        {
            Directory.CreateDirectory(Folder);
            File.Create(StagedName(Path.Combine(Folder, "probe")), 1, FileOptions.DeleteOnClose).Dispose();
            RemoveLeftovers();
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot write there. {(File.Exists(path) ? "It is a file, where a folder is needed." : problem.Message)}", problem);
        }
    }

    public string Folder { get; }

    /// <summary>A stream that this folder closes.</summary>
    public Stream Create(string name)
    {
        var final = Path.Combine(Folder, name);
        if (name.Length == 0 || Directory.Exists(final))
        {
            throw new InputException($"{final}: this is a folder, where a file is to be written.");
        }

        var staged = StagedName(Path.Combine(Folder, Path.GetFileName(name)));
        _files.Add((final, staged, new FileStream(staged, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0)));
        return _files[^1].Stream;
    }

    /// <summary>Writes a file and closes it at once, for when there may be thousands.</summary>
    public void Write(string name, Action<Stream> write)
    {
        write(Create(name));
        Close(_files[^1].Stream);
    }

    /// <summary>A hidden file to work in, which goes when it is closed.</summary>
    public Stream Scratch() => File.Create(StagedName(Path.Combine(Folder, "scratch")), 1 << 16, FileOptions.DeleteOnClose);

    public bool Writes(string path) => _files.Exists(file => file.Final == path);

    /// <summary>Whether what has been written for this path is the same as the file that is there.</summary>
    public bool WouldKeep(string path)
    {
        if (_files.Find(file => file.Final == path) is not (_, { } staged, var stream))
        {
            return false;
        }

        Close(stream);
        using FileStream written = File.OpenRead(staged), present = File.OpenRead(path);
        return SHA256.HashData(written).AsSpan().SequenceEqual(SHA256.HashData(present));
    }

    /// <summary>Gives every file its name.</summary>
    public void Commit()
    {
        foreach (var (final, _, stream) in _files)
        {
            Close(stream);
            Directory.CreateDirectory(Path.GetDirectoryName(final)!);
        }

        _files.ForEach(file => File.Move(file.Staged, file.Final, overwrite: true));
        _files.Clear();
    }

    public void Dispose() => Discard();

    /// <summary>Removes all that has been written since the last commit.</summary>
    public void Discard()
    {
        foreach (var (_, staged, stream) in _files)
        {
            stream.Dispose();
            File.Delete(staged);
        }

        _files.Clear();
    }

    private static void Close(FileStream stream)
    {
        if (stream.CanWrite)
        {
            stream.Flush(flushToDisk: true);
            stream.Dispose();
        }
    }

    private static string StagedName(string final) => Path.Combine(Path.GetDirectoryName(final)!, $".{Path.GetFileName(final)}.{Guid.NewGuid():N}{Suffix}");

    // A killed process leaves its files behind. A live one still has them locked.
    private void RemoveLeftovers()
    {
        foreach (var leftover in Directory.EnumerateFiles(Folder, $".*.{new string('?', 32)}{Suffix}").Where(path => !Path.GetFileName(path).StartsWith(".probe.", StringComparison.Ordinal)))
        {
            try
            {
                new FileStream(leftover, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (IOException)
            {
                continue;
            }
        }
    }
}
