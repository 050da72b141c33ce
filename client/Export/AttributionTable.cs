using Portfolio.Core.Analysis;
using Portfolio.Core.Files.Tables;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>Every period's active return, split by sector and by factor.</summary>
internal sealed class AttributionTable(ITableWriter table)
{
    public static readonly OutputColumn[] Columns = [.. Texts("scenario"), Date, .. Texts("split", "kind", "name"), .. Numbers("value")];

    public void Add(ScenarioResult result, Attribution attribution)
    {
        foreach (var (number, period) in result.Periods.Index())
        {
            foreach (var (split, kind, name, value) in attribution.Of(result.Window.First + number, period, result.Scenario.Settings))
            {
                table.Add(result.Scenario.Id).Add(result.Dates[number]).Add(split).Add(kind).Add(name).Add(value).EndRow();
            }
        }
    }

    public void Finish() => table.Finish();
}
