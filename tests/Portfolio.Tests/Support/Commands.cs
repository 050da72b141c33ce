using System.Globalization;
using nietras.SeparatedValues;
using Portfolio.Client.Commands;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Optimisation.Osqp;

namespace Portfolio.Tests.Support;

internal sealed record Outcome(int ExitCode, string Out, string Messages)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit {ExitCode}: {Messages}");
        return this;
    }

    /// <summary>That exit code, a message with all these parts, and no stack trace.</summary>
    public void FailedWith(int exitCode, params string[] parts)
    {
        Assert.True(ExitCode == exitCode, $"Exit {ExitCode}: {Messages}");
        Assert.All(parts, part => Assert.Contains(part, Messages, StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", Messages, StringComparison.Ordinal);
    }
}

/// <summary>The portfolio command inside the test's own process, and its results.</summary>
internal static class Commands
{
    public static readonly string[] ResultFiles = ["summary.csv", "periods.csv", "weights.csv", "configurations.csv", "study.json", "report.html"];

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    private static bool MustHaveTools => Environment.GetEnvironmentVariable("PORTFOLIO_REQUIRE_TOOLS") is not null;

    public static async Task<Outcome> Run(params string[] args)
    {
        using StringWriter output = new(), messages = new();
        return new Outcome(await Cli.Run(args, new Streams(output, messages), Token), output.ToString(), messages.ToString());
    }

    public static List<Dictionary<string, string>> Rows(string path)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        return [.. reader.Enumerate(row => reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) => double.Parse(row[column], CultureInfo.InvariantCulture);

    public static void AssertSameResults(string expected, string actual) =>
        Assert.All(ResultFiles, name => Assert.True(File.ReadAllBytes(Path.Combine(expected, name)).AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(actual, name))), $"{name} differs."));

    /// <summary>Polls until something has happened. The limit only keeps a broken product from hanging the tests.</summary>
    public static async Task Until(Func<Task<bool>> condition, string what, int seconds = 120)
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(seconds); !await condition(); await Task.Delay(100, Token))
        {
            Assert.True(DateTime.UtcNow < deadline, $"Waited {seconds} s for {what}.");
        }
    }

    /// <summary>Skips a test whose tool is absent, except under .ci/run, which installs them all.</summary>
    public static string Require(string tool)
    {
        var found = ChildProcess.Find(tool);
        Assert.False(found is null && MustHaveTools, $"{tool} is not installed.");
        Assert.SkipWhen(found is null, $"{tool} is not installed.");
        return found;
    }

    /// <summary>The same for the value of qp_solver.</summary>
    public static void RequireSolver(string solver)
    {
        if (solver == "osqp" && Record.Exception(() => OsqpLibrary.Shared) is InputException absent)
        {
            Assert.False(MustHaveTools, absent.Message);
            Assert.Skip("OSQP is not on the library path or at OSQP_LIBRARY.");
        }
    }
}

/// <summary>Tests that start processes or watch the clock of a cluster. They get the machine to themselves.</summary>
/// <remarks>They mostly wait, so .ci/run picks them by their trait, and gives the idle time to the others at a low priority.</remarks>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
[Trait("Runs", "Alone")]
public sealed class Alone;
