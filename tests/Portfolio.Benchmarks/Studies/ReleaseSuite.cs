using System.Diagnostics;
using System.Runtime.Loader;
using System.Text.Json.Nodes;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>This build beside another, such as the last release, through the library and the command that both have.</summary>
internal static class ReleaseSuite
{
    private const string Variable = "PORTFOLIO_OTHER_BUILD";
    private const int SweepSeeds = 400;

    private static readonly string Data = SharedData.PathOf("data/sp500-periods");

    public static void RunLibrary() => WithOtherBuild(other =>
    {
        var (theirs, ours) = (Backtest(other), Backtest(AppContext.BaseDirectory));
        Measure.WarmUp(() => Array.ForEach([theirs, ours], backtest => backtest()), seconds: 8);
        Row("A default backtest, in the library", Measure.InTurn(101, () => Measure.Seconds(theirs), () => Measure.Seconds(ours)));
    });

    public static void RunCommands() => WithOtherBuild(other =>
    {
        Row("A default backtest, as a whole command", Commands(other, rounds: 11));
        Row($"A default sweep of {SweepSeeds} seeds, as a whole command", Commands(other, rounds: 5, "--seeds", $"{SweepSeeds}", "--set", "alpha_noise=0.1"));
    });

    /// <summary>The other build writes the store, and both export it. The studies share their scenarios.</summary>
    public static void RunExports() => WithOtherBuild(other =>
    {
        const string Grid = "sweep: {lambda: {from: 4, to: 6, steps: 100}, turnover_penalty: {from: 0.0005, to: 0.001, steps: 100}}";
        (string Name, string Keys)[] kinds =
        [
            ("by excess return", ""),
            ("by information ratio", "rank_by: net_information_ratio"),
            ("by Sharpe ratio, with a hold-out", "rank_by: net_sharpe\nhold_out: 2013-12-31"),
        ];
        using var scratch = new Scratch();
        string[] folders = ["--state", scratch["state"], "--out", scratch["out"]];
        foreach (var (name, keys) in kinds)
        {
            SecondsOf(other, ["run", scratch.Write("study.yaml", $"{Grid}\n{keys}"), "--data", Data, .. folders]);
            string[] export = ["export", (string)JsonNode.Parse(File.ReadAllText(scratch["out/study.json"]))!["id"]!, .. folders];
            var seconds = Measure.InTurn(7, () => SecondsOf(other, export), () => SecondsOf(AppContext.BaseDirectory, export));
            Row($"The export of 10,000 configurations, {name}", seconds);
        }
    });

    private static void WithOtherBuild(Action<string> compare)
    {
        if (Environment.GetEnvironmentVariable(Variable) is not { } other)
        {
            Console.WriteLine($"Skipped. {Variable} does not name the folder with another build's portfolio.dll.");
            return;
        }

        Measure.Header("Work", "The other build, ms", "This one, ms", "Times as fast");
        compare(Path.GetFullPath(other));
    }

    private static void Row(string work, Rounds seconds) =>
        Measure.Row(work, $"{1e3 * seconds.Median(0):N1}", $"{1e3 * seconds.Median(1):N1}", $"{seconds.Ratio(0, 1):F2}");

    private static Action Backtest(string build)
    {
        var core = new AssemblyLoadContext(build).LoadFromAssemblyPath(Path.Combine(build, "Portfolio.Core.dll"));
        var data = core.GetType("Portfolio.Core.DataSet")!.GetMethod("Load")!.Invoke(null, [Data]);
        var strategy = core.CreateInstance("Portfolio.Core.Strategy")!;
        return () => strategy.GetType().GetMethod("Backtest")!.Invoke(strategy, [data, null, 1L]);
    }

    private static Rounds Commands(string other, int rounds, params string[] more) =>
        Measure.InTurn(rounds, () => SecondsOfCommand(other, more), () => SecondsOfCommand(AppContext.BaseDirectory, more));

    private static double SecondsOfCommand(string build, string[] more)
    {
        using var scratch = new Scratch();
        return SecondsOf(build, ["run", "--data", Data, "--state", scratch["state"], "--out", scratch["out"], .. more]);
    }

    private static double SecondsOf(string build, string[] arguments)
    {
        var started = Stopwatch.GetTimestamp();
        using var process = new ChildProcess(["dotnet", Path.Combine(build, "portfolio.dll"), .. arguments]);
        return process.Finish(seconds: 600).GetAwaiter().GetResult() == 0
            ? Stopwatch.GetElapsedTime(started).TotalSeconds
            : throw new InvalidOperationException(process.Messages);
    }
}
