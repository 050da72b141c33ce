using System.Globalization;
using System.Runtime.InteropServices;
using Portfolio.Benchmarks.Clusters;
using Portfolio.Benchmarks.Files;
using Portfolio.Benchmarks.Optimiser;
using Portfolio.Benchmarks.Studies;
using Portfolio.Peers;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is [SleepingSilo.Command, ..])
{
    await SleepingSilo.Run(args);
    return 0;
}

var storedStudies = ListingSuite.UsualStudies;
if (args is [ListingSuite.Name, var size] && int.TryParse(size, out var count) && count >= ListingSuite.FewStudies)
{
    (args, storedStudies) = ([ListingSuite.Name], count);
}

(string Name, bool NeedsReferenceData, Action Run)[] suites =
[
    ("methods", false, MethodBenchmarks.Run),
    ("scale", false, ScaleSuite.Run),
    ("backtests", true, BacktestSuite.Run),
    ("mandates", true, Needing(BacktestSuite.RunMandates, "python3")),
    ("funds", true, Needing(FundSuite.Run, "python3")),
    ("covariance", true, CovarianceSuite.Run),
    ("masters", true, MasterSuite.Run),
    ("ledoit-wolf", true, LedoitWolfSuite.Run),
    ("broad", true, BroadSuite.Run),
    ("wide", false, WideSuite.Run),
    ("horizon", false, HorizonSuite.Run),
    ("scip", true, WithScip(ScipSuite.RunRegimes)),
    ("scip-mandates", true, WithScip(Needing(ScipSuite.RunMandates, "python3"))),
    ("scip-rules", true, WithScip(Needing(ScipSuite.RunRules, "python3"))),
    ("scip-funds", true, WithScip(Needing(FundSuite.RunAgainstScip, "python3"))),
    ("scip-wide", false, WithScip(WideSuite.RunAgainstScip)),
    ("cross-check", false, WithScip(CrossCheckSuite.Run)),
    ("buy-in", true, WithScip(BuyInSuite.Run)),
    ("orlib", true, WithScip(ScipSuite.RunOrLibrary)),
    ("release-library", true, ReleaseSuite.RunLibrary),
    ("release-commands", true, ReleaseSuite.RunCommands),
    ("release-exports", true, ReleaseSuite.RunExports),
    ("loading", true, LoadingSuite.Run),
    ("preparing", false, Waiting(PreparingSuite.Run)),
    ("calibration", true, CalibrationSuite.Run),
    ("throughput", true, Waiting(ThroughputSuite.Run, "redis-server", LocalS3.Tool)),
    ("second-silo", true, Waiting(ThroughputSuite.RunSecondSilo, "redis-server")),
    ("tracing", true, Waiting(ThroughputSuite.RunTracing, "redis-server", "aspire")),
    ("footprint", true, Waiting(FootprintSuite.Run, "redis-server")),
    ("scale-out", true, Waiting(ScaleOutSuite.Run, "redis-server")),
    ("memory", false, Waiting(MemorySuite.Run, "redis-server")),
    ("cancelling", false, Waiting(CancellingSuite.Run, "redis-server")),
    ("growth", true, Waiting(GrowthSuite.Run)),
    ("statistics", true, Waiting(StatisticsSuite.Run)),
    (ListingSuite.Name, false, Waiting(() => ListingSuite.Run(storedStudies), "redis-server")),
    ("sharing", false, Waiting(SharingSuite.Run)),
    ("viewers", false, Waiting(ViewersSuite.Run, "redis-server")),
    ("page-data", false, Waiting(PageDataSuite.Run, "redis-server")),
    ("luck", false, LuckSuite.Run),
    ("skill", false, Waiting(SkillSuite.Run)),
];

if (args.Except(suites.Select(suite => suite.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no suite '{unknown}'. Give none for all, or some of: {string.Join(' ', suites.Select(suite => suite.Name))}");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores");
foreach (var (name, needsReferenceData, run) in suites.Where(suite => args.Length == 0 || args.Contains(suite.Name)))
{
    Console.WriteLine($"\n## {name}\n");
    (needsReferenceData && !SharedData.IsPresent ? () => Console.WriteLine($"Skipped. {SharedData.Absent}") : run)();
}

return 0;

static Action Waiting(Func<Task> suite, params string[] tools) => Needing(() => suite().GetAwaiter().GetResult(), tools);

static Action WithScip(Action suite) => Scip.IsAvailable ? suite : () => Console.WriteLine("Skipped. SCIP is packaged for Linux on x64 only.");

static Action Needing(Action suite, params string[] tools) => Array.Find(tools, tool => ChildProcess.Find(tool) is null) is { } absent
    ? () => Console.WriteLine($"Skipped. {absent} is not installed.")
    : suite;
