using System.Runtime;

namespace Portfolio.Client;

/// <summary>The methods that a run needs once its data is read, so that the runtime can prepare them ahead of it on an idle core.</summary>
/// <remarks>JitProfile.targets records them. The runtime passes over any whose assembly is not the one that was recorded.</remarks>
internal static class JitProfile
{
    public const string FileName = "portfolio.jitprofile";

    /// <summary>Set by the build, to the folder that the profile is recorded in.</summary>
    private const string RecordingVariable = "PORTFOLIO_JIT_RECORDING";

    private static int _starts;

    /// <param name="scratch">A folder of the user's that may be written. Nothing is left in it.</param>
    public static void Start(string scratch)
    {
        var recorded = Path.Combine(AppContext.BaseDirectory, FileName);
        if (Interlocked.Increment(ref _starts) > 1)
        {
            return;
        }

        if (Environment.GetEnvironmentVariable(RecordingVariable) is { Length: > 0 } folder)
        {
            StartIn(folder);
        }
        else if (File.Exists(recorded))
        {
            Replay(recorded, Path.Combine(scratch, $".{Guid.NewGuid():N}"));
        }
    }

    // The runtime reads a profile at once, and overwrites it at exit. So it is given a copy, in a folder that is gone by then.
    private static void Replay(string recorded, string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            try
            {
                File.WriteAllBytes(Path.Combine(folder, FileName), File.ReadAllBytes(recorded));
                StartIn(folder);
            }
            finally
            {
                Directory.Delete(folder, recursive: true);
            }
        }
        // A file past its size limit is out of range. Without the profile, the run is only slower.
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            return;
        }
    }

    private static void StartIn(string folder)
    {
        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(FileName);
    }
}
