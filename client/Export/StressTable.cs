using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>A row for each stress and configuration. Columns may be added at the end, and are never removed.</summary>
internal static class StressTable
{
    public static void Write(StudyResults results, TableFiles files)
    {
        var (first, later, newest) = SettingColumns.For(results.Study.Plan.ValuesWithStresses());
        var table = files.Open("stresses",
        [
            .. Texts("stress"), .. Numbers("configuration", "change", "regret", "win_share"), .. SeedColumns.Counts, .. SeedColumns.Figures,
            .. first.Headers, .. later.Headers, .. newest.Headers, .. Numbers("risk_ratio"),
        ]);
        foreach (var stress in results.Stresses)
        {
            foreach (var (number, row) in stress.Configurations)
            {
                table.Add(stress.Stress.Name).Add(number + 1).AddAll([row.Change, row.Regret, row.WinShare]);
                table.AddCounts(row.Result).AddFigures(row.Result);
                var settings = stress.Study.Sweep.Configuration(number);
                Array.ForEach([first, later, newest], columns => columns.AddTo(table, settings));
                table.Add(row.Result.RiskRatio?.Value).EndRow();
            }
        }

        table.Finish();
    }
}
