using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace Portfolio.Client.Terminal;

/// <summary>Takes SIGINT on the main thread, which Linux prefers to any handler. OSQP puts in a handler of its own while it solves.</summary>
[SupportedOSPlatform("linux")]
internal static class CtrlC
{
    private const int Interrupt = 2;
    private const int Block = 0;
    private const long Ignored = 1;

    /// <summary>Starts the command on another thread, and listens until it ends. Call it on the main thread.</summary>
    public static int ListenDuring(Func<Task<int>> command, Action onCtrlC)
    {
        // A sigset_t and a struct sigaction, with room to spare. The handler comes first in the latter.
        var (signals, action, mainThread) = (new byte[256], new byte[256], CurrentThread());
        _ = AddToSet(signals, Interrupt);
        _ = SignalAction(Interrupt, null, action);
        var isHeard = MemoryMarshal.Read<nint>(action) != Ignored;
        _ = MaskSignals(Block, signals, null);

        var running = Task.Run(command);
        running.ContinueWith(_ => SignalThread(mainThread, Interrupt), TaskScheduler.Default);
        while (WaitForSignal(signals, out _) == 0 && !running.IsCompleted)
        {
            if (isHeard)
            {
                onCtrlC();
            }
        }

        return running.GetAwaiter().GetResult();
    }

    [DllImport("libc", EntryPoint = "sigaddset")]
    private static extern int AddToSet([In, Out] byte[] signals, int signal);

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int SignalAction(int signal, byte[]? next, [Out] byte[] previous);

    [DllImport("libc", EntryPoint = "sigprocmask")]
    private static extern int MaskSignals(int how, byte[] signals, byte[]? previous);

    [DllImport("libc", EntryPoint = "sigwait")]
    private static extern int WaitForSignal(byte[] signals, out int signal);

    [DllImport("libc", EntryPoint = "pthread_self")]
    private static extern nint CurrentThread();

    [DllImport("libc", EntryPoint = "pthread_kill")]
    private static extern int SignalThread(nint thread, int signal);
}
