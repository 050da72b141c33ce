using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Reads the axes under 'sweep:'. An axis is a list of values, a range, or a list of settings that move together.</summary>
internal static class SweepSection
{
    private const int MostSteps = 10_000;

    /// <summary>Linear steps are taken in decimal, whose digits end at 1e-28.</summary>
    private const double NarrowestLinear = 1e-12;

    private static readonly string[] RangeKeys = ["from", "to", "steps", "step", "scale"];
    private static readonly NumberRange AnyNumber = new(-1e12, 1e12);

    private enum Scale { Linear, Log }

    public static void Read(StudyDraft draft, StudyNode section)
    {
        foreach (var (key, value) in section.Entries ?? throw section.Problem("'sweep:' takes lines such as 'lambda: [0.5, 5]', indented, with a space after the colon."))
        {
            var items = value.Items ?? (value.Entries is null ? [value] : Expand(key, value));
            var axis = items.Count == 0 ? throw key.Problem($"{Text.Quote(key.Text)} has no values to sweep.")
                : items[0].Entries is null ? OfOneSetting(key, items) : new Axis(key.Text!, [.. items.Select(Together)]);
            var seen = new HashSet<string>();
            foreach (var (point, item) in axis.Points.Zip(items))
            {
                if (!seen.Add(point.ToString()))
                {
                    throw item.Problem($"{(point.Count > 0 ? point : "{}")} is in the sweep twice.");
                }
            }

            foreach (var name in axis.SettingNames())
            {
                var isOnAnotherAxis = draft.Axes.Exists(other => other.Gives(name));
                Claim(draft, name, key, isTaken: isOnAnotherAxis || (draft.Settings.ContainsKey(name) && axis.AlwaysGives(name)));
            }

            draft.Axes.Add(axis);
        }
    }

    /// <summary>Records where a setting is given, and refuses a second place unless one is for the points that leave it out.</summary>
    public static void Claim(StudyDraft draft, string name, StudyNode key, bool isTaken)
    {
        if (!draft.Places.TryAdd(name, key.Place) && isTaken)
        {
            throw key.Problem($"{name} is already given at {draft.Places[name]}. A setting is either fixed or on one axis.");
        }
    }

    private static Axis OfOneSetting(StudyNode key, List<StudyNode> items)
    {
        var setting = key.Check(() => SettingCatalog.FindSwept(key.Text!));
        return Axis.Of(setting.Name, items.Select(item => item.Check(() => setting.Canonical(item.Scalar($"A value of {setting.Name}")))));
    }

    private static SettingValues Together(StudyNode item) => new(
        from entry in item.Entries ?? throw item.Problem("each point of this axis must be a mapping of settings, such as {min_names: 30, max_names: 40}.")
        let setting = entry.Key.Check(() => SettingCatalog.FindSwept(entry.Key.Text!))
        select KeyValuePair.Create(setting.Name, entry.Value.Check(() => setting.Canonical(entry.Value.Scalar(setting.Name)))));

    // {from, to, steps, scale} counts its points, both ends among them. {from, to, step} gives their spacing.
    private static List<StudyNode> Expand(StudyNode key, StudyNode range)
    {
        var setting = key.Check(() => SettingCatalog.FindSwept(key.Text!));
        var given = range.Entries!.ToDictionary(
            entry => RangeKeys.Contains(entry.Key.Text) ? entry.Key.Text! : throw entry.Key.Problem($"a range has no key {Text.Quote(entry.Key.Text)}. {Text.Suggest(entry.Key.Text!, RangeKeys)}"),
            entry => entry.Value.Scalar(entry.Key.Text!));
        if (!given.ContainsKey("from") || !given.ContainsKey("to") || given.ContainsKey("steps") == given.ContainsKey("step"))
        {
            throw range.Problem("a range needs 'from', 'to', and either 'steps' or 'step', as in {from: 0.05, to: 5, steps: 9, scale: log}.");
        }

        // To twelve digits, so that a point is the number that one would type, and shares its scenarios.
        var points = range.Check(() => Points(given)).Select(value => setting.IsWhole ? Math.Round(value) : Text.Round(value, 12));
        return [.. points.Distinct().Select(value => new StudyNode(range.Place, Text.Of(value)))];
    }

    private static List<double> Points(Dictionary<string, string> given)
    {
        double from = AnyNumber.Parse("from", given["from"])!.Value, to = AnyNumber.Parse("to", given["to"])!.Value;
        var isLog = Choices.Parse<Scale>("scale", given.GetValueOrDefault("scale", "linear")) == Scale.Log;
        if (from == to || (isLog && (from <= 0 || to <= 0 || given.ContainsKey("step"))))
        {
            throw new InputException(from == to ? "'from' and 'to' are the same." : "a logarithmic range needs 'steps', with 'from' and 'to' above 0.");
        }

        if (!isLog && Math.Abs(to - from) < NarrowestLinear)
        {
            throw new InputException("'from' and 'to' are too close for a linear range. List the values, or use 'scale: log'.");
        }

        if (given.TryGetValue("step", out var spacing))
        {
            var step = (decimal)new NumberRange(Math.Abs(to - from) / MostSteps, 1e12).Parse("step", spacing)! * Math.Sign(to - from);
            return [.. Enumerable.Range(0, 1 + (int)(((decimal)to - (decimal)from) / step)).Select(i => (double)((decimal)from + (i * step)))];
        }

        var last = (int)new NumberRange(2, MostSteps, IsWhole: true).Parse("steps", given["steps"])! - 1;
        return [.. Enumerable.Range(0, last + 1).Select(i => isLog
            ? from * PortableMath.Pow(to / from, (double)i / last)
            : (double)((decimal)from + (((decimal)to - (decimal)from) * i / last)))];
    }
}
