using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>
/// The periods and weights tables, each of which may be left out. Columns may be added at the end, and are never removed.
/// </summary>
internal sealed class PeriodTables(ITableWriter? periods, ITableWriter? weights)
{
    public static readonly OutputColumn[] PeriodColumns =
    [
        .. Texts("scenario"), Date, .. Texts("status"),
        .. Numbers("objective", "lower_bound", "turnover", "gross_return", "net_return", "benchmark_return"),
        .. Numbers("names", "tracking_error", "active_share", "iterations"), .. Texts("note"),
        .. Numbers("cost", "cash", "short", "fund_size"),
    ];

    public static readonly OutputColumn[] WeightColumns = [.. Texts("scenario"), Date, .. Texts("asset"), .. Numbers("weight")];

    public void Add(ScenarioResult result)
    {
        var (id, fundSize) = (result.Scenario.Id, Liquidity.FundSize.NumberIn(result.Scenario.Settings));
        foreach (var (date, period) in result.Dates.Zip(result.Periods))
        {
            periods?.Add(id).Add(date).Add(Choices.NameOf(period.Status)).Add(period.Objective).Add(period.LowerBound)
                .Add(period.Turnover).Add(period.GrossReturn).Add(period.NetReturn).Add(period.BenchmarkReturn)
                .Add(period.Names).Add(period.TrackingError).Add(period.ActiveShare).Add(period.Iterations).Add(period.Note)
                .Add(period.Cost).Add(period.Cash).Add(period.Short).Add(period.FundSize ?? fundSize).EndRow();
            for (var i = 0; weights is not null && i < period.Portfolio!.Assets.Length; i++)
            {
                weights.Add(id).Add(date).Add(result.Data.AssetIds[period.Portfolio.Assets[i]]).Add(period.Portfolio.Weights[i]).EndRow();
            }
        }
    }

    public void Finish() => Array.ForEach([periods, weights], table => table?.Finish());
}
