using System.Globalization;
using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Core.Files;

namespace Portfolio.Silo.Embedded;

/// <summary>An embedded silo's folder. One process at a time owns it, to run or delete. Any number may visit, to read or cancel.</summary>
internal sealed class StateFolder : IDisposable
{
    /// <summary>A visitor holds the lock for a moment, to see whether an owner has it.</summary>
    private const int LockTries = 20;

    private readonly FileStream? _lock;

    public StateFolder(string path, bool isOwner)
    {
        Path = path;
        try
        {
            Directory.CreateDirectory(path);
            if (isOwner)
            {
                _lock = Lock();
                File.Delete(NoticePath);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            _lock?.Dispose();
            throw IsLocked(failure) ? InUse() : new InputException($"{path}: cannot keep state there. {failure.Message}", failure);
        }
    }

    private StateFolder(string path) => Path = path;

    public string Path { get; }

    public DiskRoom Room => new(Path);

    /// <summary>Whether its owner is there to delete, and so may use the room that is kept back.</summary>
    public bool FreesRoom { get; init; }

    public bool IsOwner => _lock is not null;

    public string DatabasePath => System.IO.Path.Combine(Path, "state.db");

    private string LockPath => System.IO.Path.Combine(Path, "lock");

    private string NoticePath => System.IO.Path.Combine(Path, "running");

    /// <summary>For a visitor that creates nothing, not even the folder.</summary>
    public static StateFolder AsItIs(string path) =>
        File.Exists(path) ? throw new InputException($"{path}: this is a file, where a state folder is needed.") : new(path);

    public InputException InUse() =>
        new($"{Path}: another portfolio command is using this state folder. Wait for it, or give this one its own with --state.");

    /// <summary>Tells visitors what the owner is running. A full disk must not stop the run for that.</summary>
    public void Announce(LiveRun run)
    {
        try
        {
            File.WriteAllText($"{NoticePath}.new", $"{run.StudyId} {Text.Of(run.Progress)} {Text.Of(run.SecondsLeft)}");
            File.Move($"{NoticePath}.new", NoticePath, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException || FileErrors.IsPastSizeLimit(failure))
        {
            return;
        }
    }

    /// <summary>Null when no live process has announced one.</summary>
    public LiveRun? Running()
    {
        try
        {
            return File.ReadAllText(NoticePath).Split(' ') is [var id, var progress, .. var rest] && HasOwner()
                ? new LiveRun(id, NumberIn(progress) ?? 0, NumberIn(rest.FirstOrDefault()))
                : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        if (_lock is { CanWrite: true } && Directory.Exists(Path))
        {
            File.Delete(NoticePath);
            File.Delete($"{NoticePath}.new");
        }

        _lock?.Dispose();
    }

    private static double? NumberIn(string? text) => double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static bool IsLocked(Exception failure) =>
        failure is IOException && failure.Message.Contains("another process", StringComparison.Ordinal);

    // The system drops the lock when its process dies, however it dies.
    private FileStream Lock()
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return new FileStream(LockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException failure) when (IsLocked(failure) && tries < LockTries)
            {
                Thread.Sleep(50);
            }
        }
    }

    private bool HasOwner()
    {
        try
        {
            new FileStream(LockPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (IOException failure) when (IsLocked(failure))
        {
            return true;
        }
    }
}
