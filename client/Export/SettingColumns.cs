using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Export;

/// <summary>Some settings as columns of a study's tables. One that names a column anywhere in the study is text throughout.</summary>
internal sealed class SettingColumns
{
    private readonly (Setting Setting, bool IsNumber)[] _columns;

    private SettingColumns(IEnumerable<Setting> settings, StudyPlan plan)
    {
        var given = plan.Values().Distinct().ToLookup(pair => pair.Key, pair => pair.Value);
        _columns = [.. settings.Select(setting => (setting, setting.IsNumberIn(Baseline.Settings)
            && given[setting.Name].All(value => setting.IsNumberIn(setting.Write(Baseline.Settings, value)))))];
    }

    public IEnumerable<OutputColumn> Headers => _columns.Select(column => new OutputColumn(column.Setting.Name, column.IsNumber ? CellKind.Number : CellKind.Text));

    public static SettingColumns First(StudyPlan plan) => new(Baseline.FirstSettings, plan);

    /// <summary>Those that follow all of the first release's columns, with the members of families that the study uses last.</summary>
    public static SettingColumns Later(StudyPlan plan)
    {
        var members = plan.Values().Select(pair => pair.Key).Except(SettingCatalog.All.Select(setting => setting.Name));
        return new(Baseline.LaterSettings.Concat(members.Order(StringComparer.Ordinal).Select(SettingCatalog.FindSwept)), plan);
    }

    public static SettingColumns Newest(StudyPlan plan) => new(Baseline.NewestSettings, plan);

    public void AddTo(ITableWriter table, StrategySettings settings)
    {
        foreach (var (setting, isNumber) in _columns)
        {
            _ = isNumber ? table.Add(setting.NumberIn(settings)) : table.Add(setting.Read(settings));
        }
    }
}
