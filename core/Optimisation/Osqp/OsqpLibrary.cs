using System.Numerics;
using System.Runtime.InteropServices;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>The OSQP 1.x C library, loaded at run time.</summary>
internal sealed unsafe class OsqpLibrary
{
    public const string PathVariable = "OSQP_LIBRARY";

    private const string Advice =
        "Install conda-forge's libosqp, or build OSQP 1.x as a shared library in double precision (https://osqp.org). "
        + $"Then put it on the library path, or name the file in {PathVariable}. "
        + "The default solver, qp_solver=active-set, needs nothing.";

    private static OsqpLibrary? s_shared;

    private readonly nint _handle;

    /// <param name="path">The file; null to search the library path.</param>
    public OsqpLibrary(string? path)
    {
        if (!(path is null ? NativeLibrary.TryLoad("osqp", typeof(OsqpLibrary).Assembly, null, out _handle) : NativeLibrary.TryLoad(path, out _handle)))
        {
            throw new InputException($"qp_solver=osqp needs the OSQP library, which {(path is null ? "is not on the library path" : $"cannot be loaded from {path}")}. {Advice}");
        }

        var version = NativeLibrary.TryGetExport(_handle, "osqp_version", out var export) ? Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)export)()) : null;
        if (version is not ['1', '.', ..])
        {
            throw new InputException($"{path ?? "The osqp library"} is {(version is null ? "not OSQP" : $"OSQP {version}")}. {Advice}");
        }

        HasLongIntegers = HasLayout<long>();
        if (!HasLongIntegers && !HasLayout<int>())
        {
            throw new InputException($"This build of OSQP {version} has single-precision numbers or packed settings, which cannot be used. {Advice}");
        }
    }

    public static OsqpLibrary Shared => s_shared ??= new OsqpLibrary(Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path ? path : null);

    /// <summary>Builds differ in the width of their integers, and no function tells which.</summary>
    public bool HasLongIntegers { get; }

    public nint Function(string name) => NativeLibrary.GetExport(_handle, name);

    /// <summary>Fills a buffer of at least <see cref="OsqpSettings{TInt}.Room"/> bytes.</summary>
    public void WriteDefaultSettings(void* settings) => ((delegate* unmanaged<void*, void>)Function("osqp_set_default_settings"))(settings);

    // Known defaults are found at the offsets of one layout only.
    private bool HasLayout<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        var buffer = stackalloc long[OsqpSettings<TInt>.Room / sizeof(long)];
        WriteDefaultSettings(buffer);
        var settings = (OsqpSettings<TInt>*)buffer;
        return settings->Sigma == 1e-6 && settings->Alpha == 1.6 && settings->MostIterations == TInt.CreateChecked(4000);
    }
}
