using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Portfolio.Client;
using Portfolio.Client.Commands;
using Portfolio.Client.Terminal;

using var stop = new CancellationTokenSource();
var heard = new ConcurrentDictionary<PosixSignal, bool>();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
// SIGXFSZ, for a file past its size limit. Ignored, it becomes an ordinary failed write.
using var fileTooLarge = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);
return OperatingSystem.IsLinux() ? CtrlC.ListenDuring(Run, OnCtrlC) : Run().GetAwaiter().GetResult();

Task<int> Run() => Cli.Run(args, Streams.OfConsole(), stop.Token);

// The same signal again ends the process at once, which is safe too. A parent that passes Ctrl-C on as SIGTERM asks only once.
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = heard.TryAdd(signal.Signal, true);
    _ = stop.CancelAsync();
}

void OnCtrlC()
{
    if (!heard.TryAdd(PosixSignal.SIGINT, true))
    {
        Environment.Exit(ExitCode.Interrupted);
    }

    _ = stop.CancelAsync();
}
