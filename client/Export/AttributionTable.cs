using Portfolio.Core.Analysis;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>Every period's active return, split by sector and by factor.</summary>
internal sealed class AttributionTable(IStudySource source, TableFiles files)
{
    private readonly Dictionary<string, Attribution> _byData = [];
    private readonly ITableWriter _table =
        files.Open("attribution", [.. Texts("scenario"), Date, .. Texts("split", "kind", "name"), .. Numbers("value")]);

    public async Task Add(ScenarioResult result)
    {
        var data = result.Settings.Data;
        if (!_byData.TryGetValue(data, out var attribution))
        {
            attribution = _byData[data] = new Attribution(await source.Market(data), source.Outline.FactorNames(data));
        }

        foreach (var (number, period) in result.Periods.Index())
        {
            foreach (var (split, kind, name, value) in attribution.Of(result.Window.First + number, period, result.Settings))
            {
                _table.Add(result.Scenario.Id).Add(result.Dates[number]).Add(split).Add(kind).Add(name).Add(value).EndRow();
            }
        }
    }

    public void Finish() => _table.Finish();
}
