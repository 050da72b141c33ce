using System.Diagnostics;
using System.Text;

namespace Portfolio.Peers;

/// <summary>A process of our own, with its output kept. It is killed when disposed.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _out = new();
    private readonly StringBuilder _messages = new();

    /// <param name="command">The program, then its arguments.</param>
    /// <param name="environment">Added to ours, less any settings that would point it at a real cluster, collector or bucket.</param>
    /// <param name="folder">Where it runs.</param>
    public ChildProcess(IReadOnlyList<string> command, IEnumerable<(string Name, string Value)>? environment = null, string? folder = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1)) { RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = folder ?? Path.GetTempPath() };
        var outward = start.Environment.Keys.Where(name => name.Split('_')[0] is "OTEL" or "PORTFOLIO" or "AWS").ToList();
        outward.ForEach(name => start.Environment.Remove(name));
        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        environment?.ToList().ForEach(variable => start.Environment[variable.Name] = variable.Value);
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_out, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_messages, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>The portfolio command, as built beside the tests or benchmarks.</summary>
    public static string[] Portfolio { get; } = [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Path.Combine(AppContext.BaseDirectory, "portfolio.dll")];

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public TimeSpan ProcessorTime
    {
        get
        {
            _process.Refresh();
            return _process.TotalProcessorTime;
        }
    }

    public string Out => Read(_out);

    public string Messages => Read(_messages);

    /// <summary>The most memory that it has had so far; 0 once it has ended.</summary>
    public long PeakBytes
    {
        get
        {
            try
            {
                _process.Refresh();
                return _process.PeakWorkingSet64;
            }
            catch (InvalidOperationException)
            {
                return 0;
            }
        }
    }

    /// <summary>Where a program is on the PATH; null when it is not.</summary>
    public static string? Find(string tool) => Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, tool)).FirstOrDefault(File.Exists);

    /// <summary>Its exit code.</summary>
    public async Task<int> Finish(int seconds = 240)
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds));
        return _process.ExitCode;
    }

    /// <param name="name">Such as KILL, TERM, INT, STOP or CONT.</param>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {_process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + '\n');
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
