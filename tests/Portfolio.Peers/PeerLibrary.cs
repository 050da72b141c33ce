using System.Runtime.InteropServices;

namespace Portfolio.Peers;

/// <summary>Loads a solver that the OR-Tools runtime package ships. It has them for Linux on x64 only.</summary>
internal static class PeerLibrary
{
    /// <summary>0 where the library cannot be loaded.</summary>
    public static nint Load(string file) =>
        NativeLibrary.TryLoad(Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native", file), out var handle) ? handle : 0;
}
