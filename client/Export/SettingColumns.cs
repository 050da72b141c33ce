using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Export;

/// <summary>Some settings as columns of a study's tables. One that names a column anywhere in the study is text throughout.</summary>
internal sealed class SettingColumns
{
    private readonly (Setting Setting, bool IsNumber)[] _columns;

    private SettingColumns(IEnumerable<Setting> settings, ILookup<string, string> given) =>
        _columns = [.. settings.Select(setting => (setting, setting.IsNumberIn(Baseline.Settings)
            && given[setting.Name].All(value => setting.IsNumberIn(setting.Write(Baseline.Settings, value)))))];

    public IEnumerable<OutputColumn> Headers => _columns.Select(column => new OutputColumn(column.Setting.Name, column.IsNumber ? CellKind.Number : CellKind.Text));

    /// <summary>Each group follows all that its table had before. The second ends with the members of families that are used.</summary>
    /// <param name="values">All that the table's rows are given.</param>
    public static (SettingColumns First, SettingColumns Later, SettingColumns Newest) For(IEnumerable<KeyValuePair<string, string>> values)
    {
        // A KeyValuePair is hashed by its key alone, which would make this quadratic in a setting's values.
        var given = values.DistinctBy(pair => (pair.Key, pair.Value)).ToLookup(pair => pair.Key, pair => pair.Value);
        var members = given.Select(each => each.Key).Except(SettingCatalog.All.Select(setting => setting.Name));
        var later = Baseline.LaterSettings.Concat(members.Order(StringComparer.Ordinal).Select(SettingCatalog.FindSwept));
        return (new(Baseline.FirstSettings, given), new(later, given), new(Baseline.NewestSettings, given));
    }

    public void AddTo(ITableWriter table, StrategySettings settings)
    {
        foreach (var (setting, isNumber) in _columns)
        {
            _ = isNumber ? table.Add(setting.NumberIn(settings)) : table.Add(setting.Read(settings));
        }
    }
}
