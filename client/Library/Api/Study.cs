using System.Text;
using System.Text.Json.Nodes;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client;

/// <summary>A study to submit, with the keys and the settings of a study file. It never changes: each method gives a copy.</summary>
/// <remarks>It is checked against its data when it is submitted.</remarks>
public sealed class Study
{
    private readonly Func<Findings, StudyDraft> _start;
    private readonly JsonObject _keys;
    private readonly DataSet? _data;

    /// <summary>One backtest at the default settings.</summary>
    public Study(DataSet data)
        : this(_ => new StudyDraft(), [], data ?? throw new ArgumentNullException(nameof(data)))
    {
    }

    private Study(Func<Findings, StudyDraft> start, JsonObject keys, DataSet? data) => (_start, _keys, _data) = (start, keys, data);

    /// <summary>Reads a study file. Its paths are relative to its own folder.</summary>
    /// <exception cref="InputException">The file has errors.</exception>
    public static Study Load(string path)
    {
        var (fullPath, own) = (Path.GetFullPath(path), new Findings());
        var checkedDraft = StudyFile.Read(fullPath, ReadingOptions.Default, own);
        // Its text is kept, since the file may change or go before the study is submitted.
        var yaml = TextFile.Read(InputFile.OnDisk(fullPath), ReadingOptions.Default, new Findings(), (open, _) =>
        {
            using var reader = open();
            return reader.ReadToEnd();
        });
        return new Study(Start, [], null);

        StudyDraft Start(Findings findings)
        {
            findings.Merge(own);
            return StudyFile.ReadInto(new StudyDraft { Name = checkedDraft.Name, Home = checkedDraft.Home }, StreamOf(yaml));
        }
    }

    /// <summary>Reads the text of a study file. Its paths are relative to the working folder.</summary>
    /// <exception cref="InputException">The text has errors.</exception>
    public static Study Parse(string yaml) => new Study(_ => StudyFile.Read(StreamOf(yaml)), [], null).Checked();

    /// <summary>On this data, in place of any that it names.</summary>
    public Study On(DataSet data) => new(_start, _keys, data ?? throw new ArgumentNullException(nameof(data)));

    /// <summary>With a setting fixed, such as <c>With("max_names", "off")</c>, in place of what a file gives it.</summary>
    /// <exception cref="InputException">There is no such setting, it cannot have that value, or <c>Sweep</c> has given it.</exception>
    public Study With(string setting, string value) => Under("settings", setting, Given(value));

    /// <inheritdoc cref="With(string, string)"/>
    public Study With(string setting, double value) => With(setting, Text.Of(value));

    /// <summary>With an axis of the sweep, such as <c>Sweep("lambda", 1, 5, 25)</c>, in place of what a file gives it.</summary>
    /// <exception cref="InputException">There is no such setting, it cannot have a value, or <c>With</c> has given it.</exception>
    public Study Sweep(string setting, params IEnumerable<double> values) => Sweep(setting, values.Select(value => Text.Of(value)));

    /// <inheritdoc cref="Sweep(string, IEnumerable{double})"/>
    public Study Sweep(string setting, params IEnumerable<string> values) => Under("sweep", setting, ListOf(values));

    /// <summary>With an axis whose settings move together, under any name.</summary>
    /// <exception cref="InputException">A setting or a value is unfit.</exception>
    public Study Sweep(string axis, params IEnumerable<IReadOnlyDictionary<string, string>> points) =>
        Under("sweep", axis, new JsonArray([.. points.Select(MappingOf)]));

    /// <summary>With a stress: settings under which every configuration runs again.</summary>
    /// <exception cref="InputException">A setting or a value is unfit.</exception>
    public Study Stress(string name, IReadOnlyDictionary<string, string> settings) => Under("stress", name, MappingOf(settings));

    /// <summary>With the seeds 1 to this.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public Study WithSeeds(int count) => WithKey("seeds", Text.Of(count));

    /// <summary>Judged only on the periods that end by this date.</summary>
    public Study WithHoldOut(DateOnly date) => WithKey("hold_out", Text.Of(date));

    /// <summary>With this claim on the workers.</summary>
    public Study WithPriority(StudyPriority priority) => WithKey("priority", Choices.NameOf(priority));

    /// <summary>With these labels, for finding it.</summary>
    /// <exception cref="InputException">One is empty or too long.</exception>
    public Study WithTags(params IEnumerable<string> tags) => Changed(keys => keys["tags"] = ListOf(tags));

    /// <summary>With any other key of a study file, such as name, owner, description, project, rank_by, sample or holdings.</summary>
    /// <exception cref="InputException">There is no such key, or it cannot have that value.</exception>
    public Study WithKey(string key, string value) => Changed(keys => keys[key] = Given(value));

    internal LoadedStudy Prepare(Findings findings)
    {
        var study = LoadedStudy.Of(Draft(findings), findings, _data?.Market);
        _data?.Notices.ToList().ForEach(findings.NoticeOnce);
        return study;
    }

    // A null would be read as the word "null".
    private static string Given(string value) => value ?? throw new ArgumentNullException(nameof(value));

    private static MemoryStream StreamOf(string text) => new(Encoding.UTF8.GetBytes(text));

    private static JsonArray ListOf(IEnumerable<string> values) => [.. values.Select(value => JsonValue.Create(Given(value)))];

    private static JsonObject MappingOf(IReadOnlyDictionary<string, string> values) =>
        new(values.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)Given(pair.Value))));

    private StudyDraft Draft(Findings findings)
    {
        var draft = _start(findings);
        var inCode = NamesUnder("settings").Concat(NamesUnder("sweep"));
        foreach (var setting in inCode.Select(name => SettingCatalog.TryFind(name)?.Name).OfType<string>())
        {
            // Out of the file's sweep and its settings, as with --set.
            draft.Fix(setting, "");
            draft.Settings.Remove(setting);
            draft.Places.Remove(setting);
        }

        // JSON is YAML, so keys from code meet the same reader as a file's.
        return StudyFile.ReadInto(draft, StreamOf(_keys.ToJsonString()));
    }

    private IEnumerable<string> NamesUnder(string section) => (_keys[section] as JsonObject ?? []).Select(entry => entry.Key);

    private Study Under(string section, string name, JsonNode value) => Changed(keys => (keys[section] ??= new JsonObject())[name] = value);

    private Study Changed(Action<JsonObject> change)
    {
        var keys = _keys.DeepClone().AsObject();
        change(keys);
        return new Study(_start, keys, _data).Checked();
    }

    private Study Checked()
    {
        Draft(new Findings());
        return this;
    }
}
