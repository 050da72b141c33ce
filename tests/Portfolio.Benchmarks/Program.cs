using System.Globalization;
using System.Runtime.InteropServices;
using Portfolio.Benchmarks.Optimiser;
using Portfolio.Peers;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
(string Name, bool NeedsReferenceData, Action Run)[] suites =
[
    ("methods", false, MethodBenchmarks.Run),
    ("scale", false, ScaleSuite.Run),
    ("backtests", true, BacktestSuite.Run),
    ("covariance", true, CovarianceSuite.Run),
    ("masters", true, MasterSuite.Run),
    ("scip", true, ScipSuite.RunProofs),
    ("scip-hard", true, ScipSuite.RunHardRegimes),
    ("orlib", true, ScipSuite.RunOrLibrary),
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
