using System.CommandLine;
using Portfolio.Client.Terminal;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Commands;

internal sealed class SettingsCommand : Command
{
    public SettingsCommand(Streams streams)
        : base("settings", "Lists the settings and their defaults, apart from those that are named after a column.") =>
        SetAction(_ => List(streams));

    private static void List(Streams streams)
    {
        var (table, defaults) = (new TextTable(2, "Setting", "Default"), new StrategySettings());
        foreach (var setting in SettingCatalog.All)
        {
            var value = setting.Spell(defaults);
            table.Add(setting.Name, value);
            streams.Event("setting", () => new() { ["name"] = setting.Name, ["default"] = value, ["whole"] = setting.IsWhole });
        }

        table.WriteTo(streams.Out);
    }
}
