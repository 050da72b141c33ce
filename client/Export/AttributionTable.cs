using Portfolio.Core.Analysis;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>Every period's active return, split by sector and by factor.</summary>
internal sealed class AttributionTable(IStudySource source, TableFiles files)
{
    private readonly Dictionary<(string Name, string Hash), Attribution> _byData = [];
    private readonly ITableWriter _table =
        files.Open("attribution", [.. Texts("scenario"), Date, .. Texts("split", "kind", "name"), .. Numbers("value")]);

    public async Task Add(IEnumerable<ScenarioResult> scenarios)
    {
        foreach (var result in scenarios)
        {
            var data = (result.Settings.Data, Hash: result.Scenario.DataHash);
            _byData[data] = _byData.GetValueOrDefault(data) ?? new(await source.MarketWith(data.Hash), result.Study.FactorNames(data.Data));
            Add(result, _byData[data]);
        }
    }

    public void Finish() => _table.Finish();

    private void Add(ScenarioResult result, Attribution attribution)
    {
        foreach (var (number, period) in result.Periods.Index())
        {
            foreach (var (split, kind, name, value) in attribution.Of(result.Window.First + number, period, result.Settings))
            {
                _table.Add(result.Scenario.Id).Add(result.Dates[number]).Add(split).Add(kind).Add(name).Add(value).EndRow();
            }
        }
    }
}
