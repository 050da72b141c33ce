using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

/// <summary>What SCIP ended with.</summary>
/// <param name="Portfolio">Its best, measured by our definitions; null when it found none.</param>
/// <param name="LowerBound">Its own bound, in our units.</param>
/// <param name="Time">Solving alone, without writing or reading the model.</param>
internal sealed record ScipResult(Allocation? Portfolio, double LowerBound, TimeSpan Time)
{
    public bool IsProvenInfeasible => LowerBound > 1e9;
}

/// <summary>SCIP with its default plugins, on one thread, stopped at our own optimality gap or a time limit.</summary>
internal static unsafe class Scip
{
    private static readonly nint Library = PeerLibrary.Load("libscip.so.10.0");

    public static bool IsAvailable => Library != 0;

    public static ScipResult Solve(RebalanceProblem problem, TimeSpan limit)
    {
        var (model, path) = (new ScipModel(problem.Plain), Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.lp"));
        File.WriteAllText(path, model.Text);
        nint created;
        Check(((delegate* unmanaged<nint*, int>)Function("SCIPcreate"))(&created));
        var scip = created;
        try
        {
            ((delegate* unmanaged<nint, int, void>)Function("SCIPsetMessagehdlrQuiet"))(scip, 1);
            Check(((delegate* unmanaged<nint, int>)Function("SCIPincludeDefaultPlugins"))(scip));
            Set(scip, "limits/time", limit.TotalSeconds);
            Set(scip, "limits/absgap", problem.Settings.OptimalityTolerance * model.ObjectiveScale);
            fixed (byte* file = Terminated(path))
            {
                Check(((delegate* unmanaged<nint, byte*, byte*, int>)Function("SCIPreadProb"))(scip, file, null));
            }

            var started = Stopwatch.GetTimestamp();
            Check(((delegate* unmanaged<nint, int>)Function("SCIPsolve"))(scip));
            var time = Stopwatch.GetElapsedTime(started);
            var bound = ((delegate* unmanaged<nint, double>)Function("SCIPgetDualbound"))(scip);
            var best = ((delegate* unmanaged<nint, nint>)Function("SCIPgetBestSol"))(scip);
            return new ScipResult(best == 0 ? null : model.ToAllocation(name => ValueOf(scip, best, name)), (bound / model.ObjectiveScale) + model.Constant, time);
        }
        finally
        {
            _ = ((delegate* unmanaged<nint*, int>)Function("SCIPfree"))(&created);
            File.Delete(path);
        }
    }

    private static double ValueOf(nint scip, nint solution, string name)
    {
        fixed (byte* text = Terminated(name))
        {
            // The solution belongs to the original problem's variables too.
            var variable = ((delegate* unmanaged<nint, byte*, nint>)Function("SCIPfindVar"))(scip, text);
            return variable == 0 ? 0 : ((delegate* unmanaged<nint, nint, nint, double>)Function("SCIPgetSolVal"))(scip, solution, variable);
        }
    }

    private static void Set(nint scip, string name, double value)
    {
        fixed (byte* text = Terminated(name))
        {
            Check(((delegate* unmanaged<nint, byte*, double, int>)Function("SCIPsetRealParam"))(scip, text, value));
        }
    }

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static nint Function(string name) => NativeLibrary.GetExport(Library, name);

    private static void Check(int code)
    {
        if (code != 1)
        {
            throw new InvalidOperationException($"SCIP failed with code {code}.");
        }
    }
}
