using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>The table of unstressed configurations. Columns may be added at the end, and are never removed.</summary>
internal static class ConfigurationTable
{
    public static void Write(StudyResults results, TableFiles files)
    {
        var (first, later, newest) = SettingColumns.For(results.Study.Plan.Values());
        var table = files.Open("configurations",
        [
            .. Numbers("configuration", "rank"), .. first.Headers, .. SeedColumns.Counts,
            .. Numbers("behind_best", "behind_best_ci_low", "behind_best_ci_high"), .. Texts("tied_over_seeds", "tied_over_time"),
            .. Numbers("probabilistic_sharpe"), .. SeedColumns.Figures,
            .. later.Headers, .. Numbers("adjusted_p_value"), .. Texts("in_confidence_set"),
            .. Numbers("worst_regret", "bootstrap_win_share"), .. newest.Headers, .. Numbers("risk_ratio"),
        ]);
        foreach (var result in results.Configurations.OrderBy(each => each.Number))
        {
            var (settings, against) = (results.Study.Sweep.Configuration(result.Number), result.AgainstBestOverSeeds);
            first.AddTo(table.Add(result.Number + 1).Add(result.Rank), settings);
            table.AddCounts(result).AddAll([-against?.Mean, -against?.High, -against?.Low]);
            table.Add(Truth(against?.IncludesZero)).Add(Truth(result.IsTiedOverTime)).Add(result.ProbabilisticSharpe).AddFigures(result);
            later.AddTo(table, settings);
            table.Add(result.PValue).Add(Truth(result.IsInConfidenceSet)).Add(result.WorstRegret).Add(result.BootstrapWinShare);
            newest.AddTo(table, settings);
            table.Add(result.RiskRatio?.Value).EndRow();
        }

        table.Finish();
    }

    private static string? Truth(bool? value) => value is null ? null : value.Value ? "true" : "false";
}
