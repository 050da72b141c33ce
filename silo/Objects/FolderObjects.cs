using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Portfolio.Core.Files;
using Portfolio.Grains.Objects;

namespace Portfolio.Silo.Objects;

/// <summary>Objects as files in a folder that all silos have mounted.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose handle is never asked for holds nothing.")]
internal sealed class FolderObjects(string root) : IObjectStore
{
    private const int MostAtOnce = 16;

    private readonly SemaphoreSlim _threads = new(MostAtOnce);

    public Task Put(string name, IReadOnlyList<byte[]> pieces) => Apart(() =>
    {
        // Where a share is not mounted, files would go to this machine's own disk.
        if (name != ObjectStore.Marker && !File.Exists(PathOf(ObjectStore.Marker)))
        {
            throw ObjectStore.NotThere();
        }

        var path = PathOf(name);
        var (folder, partial) = (Path.GetDirectoryName(path)!, $"{path}.partial");
        CreateFolder(folder);
        try
        {
            WriteThrough(partial, pieces);
            File.Move(partial, path, overwrite: true);
        }
        catch (Exception failure) when (FileErrors.IsPastSizeLimit(failure))
        {
            File.Delete(partial);
            throw new IOException(FileErrors.PastSizeLimit);
        }
        catch (IOException)
        {
            File.Delete(partial);
            throw;
        }

        FlushFolder(folder);
        return true;
    });

    public Task<byte[]?> Read(string name, int offset, int length) => Apart(() => IfThere(() =>
    {
        using var file = new FileStream(PathOf(name), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        var bytes = new byte[Math.Clamp(file.Length - offset, 0, length)];
        file.Position = offset;
        file.ReadExactly(bytes);
        return bytes;
    }));

    public Task<List<string>> Objects(string folder) => List(folder, Directory.GetFiles);

    public Task<List<string>> Folders(string folder) => List(folder, Directory.GetDirectories);

    public async Task Delete(string folder, IReadOnlyCollection<string> objects)
    {
        foreach (var batch in objects.Chunk(MostAtOnce))
        {
            await Apart(() => IfThere(() => Array.ConvertAll(batch, name => DeleteFile($"{folder}/{name}"))));
        }

        await Apart(() => TryRemove(PathOf(folder)));
    }

    private static void WriteThrough(string path, IReadOnlyList<byte[]> pieces)
    {
        using var file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        RandomAccess.Write(file, [.. pieces.Select(piece => new ReadOnlyMemory<byte>(piece))], fileOffset: 0);
        RandomAccess.FlushToDisk(file);
    }

    private static void CreateFolder(string folder)
    {
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            CreateFolder(parent);
            Directory.CreateDirectory(folder);
            FlushFolder(parent);
        }
    }

    // A new name outlasts a power cut only once its folder is flushed, and .NET will not open a folder.
    private static void FlushFolder(string folder)
    {
        if (!OperatingSystem.IsWindows())
        {
            var descriptor = OpenReadOnly(Encoding.UTF8.GetBytes($"{folder}\0"), 0);
            using var handle = descriptor >= 0
                ? new SafeFileHandle(descriptor, ownsHandle: true)
                : throw new IOException($"{folder}: {new Win32Exception(Marshal.GetLastPInvokeError()).Message}");
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int OpenReadOnly(byte[] path, int flags);

    private static bool TryRemove(string folder)
    {
        try
        {
            Directory.Delete(folder);
            return true;
        }
        catch (IOException)
        {
            // It has objects left, or is gone already.
            return false;
        }
    }

    private static T? IfThere<T>(Func<T> access)
        where T : class
    {
        try
        {
            return access();
        }
        catch (IOException failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private string DeleteFile(string name)
    {
        File.Delete(PathOf(name));
        return name;
    }

    private string PathOf(string name) => Path.Combine(root, name);

    private Task<List<string>> List(string folder, Func<string, string[]> list) =>
        Apart(() => (IfThere(() => list(PathOf(folder))) ?? []).Select(path => Path.GetFileName(path)).ToList());

    // On a thread of its own, since a share that hangs would otherwise take the pool's threads from the cluster's pings.
    private Task<T> Apart<T>(Func<T> access) => Deadline.Keep(async giveUp =>
    {
        await _threads.WaitAsync(giveUp);
        return await Task.Factory.StartNew(
            AccessAndRelease, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        T AccessAndRelease()
        {
            try
            {
                return access();
            }
            finally
            {
                _threads.Release();
            }
        }
    });
}
