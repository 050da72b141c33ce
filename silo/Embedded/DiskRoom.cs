using Portfolio.Core.Files;

namespace Portfolio.Silo.Embedded;

/// <summary>Keeps some of a state folder's disk back, since SQLite needs room even to delete.</summary>
internal sealed class DiskRoom(string folder)
{
    /// <summary>SQLite's log holds up to 16 MB that it has yet to move into the database.</summary>
    private const long MostReserved = 20 << 20;

    /// <summary>Too little for a write of one chunk of data.</summary>
    private const long AsGoodAsNone = 3 << 20;

    /// <summary>The most that can be told, where the system does not say.</summary>
    public long FreeBytes
    {
        get
        {
            try
            {
                return new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace;
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
            {
                return long.MaxValue;
            }
        }
    }

    public bool IsFull => FreeBytes < AsGoodAsNone;

    private string ReservePath => Path.Combine(folder, "reserve");

    /// <summary>It takes no more than half of what is free. A folder that cannot have it works without.</summary>
    public void Reserve()
    {
        try
        {
            var reserved = File.Exists(ReservePath) ? new FileInfo(ReservePath).Length : 0;
            var size = Math.Min(MostReserved, (FreeBytes / 2) + (reserved / 2));
            if (size > reserved && size >= AsGoodAsNone)
            {
                using var file = File.OpenHandle(ReservePath, FileMode.Create, FileAccess.Write, preallocationSize: size);
                RandomAccess.SetLength(file, size);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException || FileErrors.IsPastSizeLimit(failure))
        {
            return;
        }
    }

    public void Release() => File.Delete(ReservePath);
}
