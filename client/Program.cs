using System.Runtime.InteropServices;
using Portfolio.Client;
using Portfolio.Client.Terminal;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, StopCleanly);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopCleanly);
// SIGXFSZ, for a file past its size limit. Ignored, it becomes an ordinary failed write.
using var fileTooLarge = OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);
return await Cli.Run(args, Streams.OfConsole(), stop.Token);

// A second signal ends the process at once, which is safe too.
void StopCleanly(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    _ = stop.CancelAsync();
}
