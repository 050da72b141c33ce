using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Reads what is under 'stress:': the word standard, or a mapping of settings for each name.</summary>
internal static class StressSection
{
    private const string Example = "'dear: {trading_cost: 0.01}'";

    public static void Read(StudyDraft draft, StudyNode section)
    {
        if (section.Text is { } word && NumberRange.IsOff(word))
        {
            return;
        }

        if ("standard".Equals(section.Text, StringComparison.OrdinalIgnoreCase))
        {
            draft.StandardStresses = StandardStresses.Names;
            return;
        }

        var entries = section.Entries ?? throw section.Problem($"'stress:' takes the word standard, or indented lines such as {Example}.");
        if (entries.Count > InputLimits.Stresses)
        {
            throw section.Problem($"a study may have {InputLimits.Stresses} stresses at most, and this has {entries.Count:N0}.");
        }

        foreach (var (key, value) in entries)
        {
            var name = key.Text is { Length: > 0 and <= InputLimits.IdLength } text
                ? text
                : throw key.Problem($"a stress needs a name, of {InputLimits.IdLength} characters at most.");
            draft.Stresses.Add((new Stress(name, SettingsOf(key, value)), key.Place));
        }
    }

    private static SettingValues SettingsOf(StudyNode name, StudyNode stress)
    {
        if (stress.Entries is not [_, ..] entries)
        {
            throw name.Problem($"the stress {Text.Quote(name.Text)} sets nothing. A stress is a name and its settings, as in {Example}.");
        }

        var settings = new SettingValues();
        foreach (var (key, value) in entries)
        {
            var setting = key.Check(() => SettingCatalog.FindSwept(key.Text!));
            var text = value.Text ?? throw key.Problem($"{setting.Name} has several values. Give each a stress of its own.");
            settings[setting.Name] = key.Check(() => setting.Canonical(text));
        }

        return settings;
    }
}
