using System.Runtime.InteropServices;

namespace Portfolio.Core.Optimisation.Osqp;

/// <summary>Gives Ctrl-C back to the program. OSQP takes it during each solve, and two solves at once would keep it for good.</summary>
internal static class OsqpInterrupts
{
    private const int Interrupt = 2;

    /// <summary>The program's own struct sigaction, with room to spare.</summary>
    private static readonly byte[] Handler = new byte[256];

    private static int s_solves;

    public static void BeforeSolve()
    {
        lock (Handler)
        {
            if (s_solves++ == 0 && !OperatingSystem.IsWindows())
            {
                _ = SignalAction(Interrupt, null, Handler);
            }
        }
    }

    /// <summary>Throws if OSQP took a Ctrl-C, since a solve that was cut short must never become a result.</summary>
    public static void AfterSolve(bool wasInterrupted)
    {
        lock (Handler)
        {
            if ((--s_solves == 0 || wasInterrupted) && !OperatingSystem.IsWindows())
            {
                _ = SignalAction(Interrupt, Handler, null);
                _ = wasInterrupted ? Signal(Environment.ProcessId, Interrupt) : 0;
            }
        }

        if (wasInterrupted)
        {
            throw new OperationCanceledException("Ctrl-C stopped OSQP.");
        }
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int SignalAction(int signal, byte[]? next, [Out] byte[]? previous);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);
}
