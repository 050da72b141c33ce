namespace Portfolio.Tests.Support;

/// <summary>A plain test run is the quick suite. PORTFOLIO_CASES=1, which .ci/run sets, runs the full one.</summary>
internal static class Suite
{
    public const string Variable = "PORTFOLIO_CASES";

    private static readonly bool IsFull = Environment.GetEnvironmentVariable(Variable) is not null;

    /// <summary>So many cases in the full suite, and the first tenth in the quick one.</summary>
    public static int Share(int cases) => IsFull ? cases : (cases + 9) / 10;

    /// <summary>For a test that takes many seconds, and cannot be cut down.</summary>
    public static void OnlyIfFull() => Assert.SkipUnless(IsFull, $"It is long. {Variable}=1 runs it.");
}
