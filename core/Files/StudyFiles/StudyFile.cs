using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Reads STUDY.yaml.</summary>
internal static class StudyFile
{
    public static readonly NumberRange SeedRange = new(0, 1e15, IsWhole: true);

    private static readonly NumberRange CountRange = new(1, InputLimits.Scenarios, IsWhole: true);

    private static readonly string[] Keys =
    [
        "name", "data", "holdings", "settings", "sweep", "seeds", "sample", "sample_seed", "hold_out", "rank_by", "stress",
        "date_order", "decimal", "encoding", "time_zone", "missing_risk", "owner", "description", "tags", "priority", "project",
        "rename", "where",
    ];

    public static StudyDraft Read(string path, ReadingOptions options, Findings findings) => Fill(
        new StudyDraft { Name = Path.GetFileNameWithoutExtension(path), Home = Path.GetDirectoryName(path) ?? "" },
        StudyNode.Load(path, options, findings));

    /// <summary>Its paths are relative to the working folder.</summary>
    public static StudyDraft Read(Stream stream) => ReadInto(new StudyDraft(), stream);

    /// <summary>Adds further keys to a study.</summary>
    public static StudyDraft ReadInto(StudyDraft draft, Stream stream) => Fill(draft, StudyNode.Load(stream, "the study"));

    /// <summary>N means the seeds 1 to N.</summary>
    public static SeedList CountedSeeds(string count) => new((int)(CountRange with { Most = InputLimits.Seeds }).Parse("seeds", count)!);

    private static StudyDraft Fill(StudyDraft draft, StudyNode root)
    {
        foreach (var (key, value) in root.Entries ?? throw root.Problem("a study is a mapping, with keys such as 'data:' and 'sweep:'."))
        {
            var name = Array.Find(Keys, each => Text.Normalise(each) == Text.Normalise(key.Text!)) ?? throw Unknown(key);
            if (!value.IsEmpty)
            {
                Apply(draft, name, value);
            }
        }

        return draft;
    }

    private static InputException Unknown(StudyNode key) => key.Problem(SettingCatalog.TryFind(key.Text!) is { } setting
        ? $"{setting.Name} is a setting, so it belongs under 'settings:' or 'sweep:', indented."
        : $"a study has no key {Text.Quote(key.Text)}. {Text.Suggest(key.Text!, Keys)}");

    private static void Apply(StudyDraft draft, string name, StudyNode value)
    {
        switch (name)
        {
            case "settings":
                ReadSettings(draft, value);
                break;
            case "sweep":
                SweepSection.Read(draft, value);
                break;
            case "tags":
                var tags = (value.Items ?? [value]).ConvertAll(tag => tag.Scalar("A tag"));
                draft.About = value.Check(() => draft.About.WithTags(tags));
                break;
            case "rename":
                draft.Reading = draft.Reading with { Edits = new(Pairs(name, value, Rename.Parse), draft.Reading.Edits.Conditions) };
                break;
            case "where":
                draft.Reading = draft.Reading with { Edits = new(draft.Reading.Edits.Renames, Pairs(name, value, RowCondition.Parse)) };
                break;
            case "stress":
                StressSection.Read(draft, value);
                break;
            case "seeds" when value.Items is { } seeds:
                draft.Seeds = ListedSeeds(value, seeds);
                break;
            default:
                var text = value.Scalar(name);
                value.Check(() => ApplyScalar(draft, name, text));
                break;
        }
    }

    // As the flag takes them: one, or a list.
    private static List<T> Pairs<T>(string name, StudyNode value, Func<string, T> parse) => (value.Items ?? [value]).ConvertAll(pair =>
    {
        var text = pair.Scalar($"Each item of {name}");
        return pair.Check(() => parse(text));
    });

    private static object? ApplyScalar(StudyDraft draft, string name, string text) => name switch
    {
        "name" => draft.Name = text.Length <= InputLimits.IdLength ? text : throw new InputException($"name may have {InputLimits.IdLength} characters at most."),
        "project" => draft.Project = About.NameFrom(name, text),
        "owner" => draft.About = draft.About.WithOwner(text),
        "description" => draft.About = draft.About.WithDescription(text),
        "priority" => draft.About = draft.About.WithPriority(text),
        "data" => draft.DataFolder = draft.Beside(text),
        "holdings" => draft.HoldingsPath = draft.Beside(text),
        "seeds" => draft.Seeds = CountedSeeds(text),
        "sample" => draft.Sample = (int)CountRange.Parse(name, text)!,
        "sample_seed" => draft.SampleSeed = (long)SeedRange.Parse(name, text)!,
        "hold_out" => draft.HoldOut = TimingSettings.ParseDate(name, text),
        "rank_by" => draft.RankBy = Metric(text),
        "date_order" => draft.Reading = draft.Reading with { DateOrder = Choices.Parse<DateOrder>(name, text) },
        "decimal" => draft.Reading = draft.Reading with { Decimal = Choices.Parse<DecimalMark>(name, text) },
        "encoding" => draft.Reading = draft.Reading with { Encoding = TextFile.Named(text).WebName },
        "time_zone" => draft.Reading = draft.Reading with { TimeZone = Zone.Named(text).Id },
        _ => draft.Reading = draft.Reading with { MissingRisk = Choices.Parse<MissingRisk>(name, text) },
    };

    private static RankBy Metric(string text) =>
        Enum.GetValues<RankBy>().Where(metric => Text.Normalise(metric.Name()) == Text.Normalise(text)).ToList() is [var found]
            ? found
            : throw new InputException(
                $"rank_by cannot be {Text.Quote(text)}. {Text.Suggest(text, [.. Enum.GetValues<RankBy>().Select(RankMetrics.Name)])}");

    private static SeedList ListedSeeds(StudyNode list, List<StudyNode> items)
    {
        var seen = new HashSet<long>();
        long[] seeds = [.. items.Select(item => item.Check(() => (long)SeedRange.Parse("a seed", item.Scalar("A seed"))! is var seed && seen.Add(seed) ? seed : throw new InputException($"the seed {seed} is listed twice.")))];
        return seeds.Length > 0 ? new SeedList(seeds.Length, seeds) : throw list.Problem("the list of seeds is empty.");
    }

    private static void ReadSettings(StudyDraft draft, StudyNode section)
    {
        foreach (var (key, value) in section.Entries ?? throw section.Problem("'settings:' takes lines such as 'lambda: 0.5', indented, with a space after the colon."))
        {
            var setting = key.Check(() => SettingCatalog.Find(key.Text!));
            var together = setting == Neutralise.Setting ? "To use them together, join them with +, as in sector+beta. Or move" : "Move";
            var text = value.Text ?? throw key.Problem($"{setting.Name} has several values. {together} it under 'sweep:' to try each.");
            var isTaken = draft.Settings.ContainsKey(setting.Name) || draft.Axes.Exists(axis => axis.AlwaysGives(setting.Name));
            SweepSection.Claim(draft, setting.Name, key, isTaken);
            draft.Settings[setting.Name] = key.Check(() => setting.Canonical(text));
        }
    }
}
