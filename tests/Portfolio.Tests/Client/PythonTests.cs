using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

/// <summary>The Python package's own tests, against this build of the command.</summary>
[Collection(nameof(Alone))]
public sealed class PythonTests
{
    private const string RequireTools = "PORTFOLIO_REQUIRE_TOOLS";

    [Fact]
    public async Task PytestPasses()
    {
        Suite.OnlyIfFull();
        var (python, areToolsRequired) = (await FindPython(), Environment.GetEnvironmentVariable(RequireTools) is not null);
        Assert.False(python is null && areToolsRequired, "No python3 has pandas and pytest.");
        Assert.SkipWhen(python is null, "No python3 has pandas and pytest.");
        using var scratch = new Scratch();
        (string, string)[] environment =
        [
            ("PORTFOLIO_COMMAND", Path.Combine(AppContext.BaseDirectory, "portfolio")),
            .. areToolsRequired ? [(RequireTools, "1")] : Array.Empty<(string, string)>(),
        ];
        using var pytest = new ChildProcess(
            [python, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", "--basetemp", scratch["pytest"]],
            environment,
            Path.Combine(SharedData.Checkout, "client/python"));
        Assert.True(await pytest.Finish(seconds: 600) == 0, pytest.Out + pytest.Messages);
    }

    // Debian's packages are for its own Python, which need not be first on the path.
    private static async Task<string?> FindPython()
    {
        foreach (var python in new[] { "/usr/bin/python3", ChildProcess.Find("python3") }.Where(File.Exists))
        {
            using var trial = new ChildProcess([python!, "-c", "import pandas, pytest"]);
            if (await trial.Finish() == 0)
            {
                return python;
            }
        }

        return null;
    }
}
