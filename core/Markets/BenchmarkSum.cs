namespace Portfolio.Core.Markets;

/// <summary>What one date's benchmark weights may sum to.</summary>
internal static class BenchmarkSum
{
    public const string Rule = "They must sum to about 1, or to about 100 in percent.";

    /// <summary>A sum this close to 1 is the file's rounding, and is left as it is.</summary>
    private const double Exact = 1e-6;

    /// <summary>A sum this close to 1, or in proportion to 100, is scaled.</summary>
    private const double Near = 0.05;

    public static bool IsExact(double sum) => Math.Abs(sum - 1) <= Exact;

    public static bool IsPercent(double sum) => Math.Abs((sum / 100) - 1) <= Near;

    public static bool IsUsable(double sum) => IsPercent(sum) || Math.Abs(sum - 1) <= Near;

    public static double Divisor(double sum) => IsExact(sum) ? 1 : IsExact(sum / 100) ? 100 : sum;

    /// <summary>What is done about a usable sum that is not exact.</summary>
    public static string Remedy(double sum) => $"they were {(IsPercent(sum) ? "read as percents and " : "")}scaled to sum to 1";
}
