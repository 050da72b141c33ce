using System.Text;
using System.Text.Unicode;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>A value in a study file with its place: text, a list or a mapping.</summary>
internal sealed record StudyNode(string Place, string? Text = null, List<StudyNode>? Items = null, List<(StudyNode Key, StudyNode Value)>? Entries = null)
{
    /// <summary>How many nodes it stands for with aliases expanded.</summary>
    private int Size { get; init; } = 1;

    /// <summary>A key with nothing after it.</summary>
    public bool IsEmpty => Text is "";

    /// <summary>Reads a file's one YAML document, within limits on size, nesting and what aliases expand to.</summary>
    public static StudyNode Load(string path, ReadingOptions options, Findings findings) =>
        TextFile.Read(InputFile.OnDisk(path), options, findings, (open, _) =>
    {
        CheckSize(new FileInfo(path).Length, path);
        using var reader = open();
        return Parse(reader.ReadToEnd(), path);
    });

    /// <summary>The same from a stream of UTF-8.</summary>
    public static StudyNode Load(Stream stream, string place)
    {
        var bytes = new byte[InputLimits.StudyFileBytes + 1];
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        CheckSize(length, place);
        return Utf8.IsValid(bytes.AsSpan(0, length))
            ? Parse(Encoding.UTF8.GetString(bytes, 0, length), place)
            : throw new InputException($"{place}: this is not UTF-8. Give it as a file.");
    }

    public InputException Problem(string cause) => new($"{Place}: {cause}");

    /// <summary>Its text, or an error that says what it should have been.</summary>
    public string Scalar(string what) =>
        Text ?? throw Problem($"{what} must be a single value, not a {(Items is null ? "mapping" : "list")}.");

    /// <summary>Runs a step on this node's value, and places any error here.</summary>
    public T Check<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException problem) when (!problem.Message.StartsWith(Place, StringComparison.Ordinal))
        {
            throw problem.At(Place);
        }
    }

    private static void CheckSize(long bytes, string place)
    {
        if (bytes > InputLimits.StudyFileBytes)
        {
            throw new InputException($"{place}: a study file may be {InputLimits.StudyFileBytes >> 20} MB at most.");
        }
    }

    private static StudyNode Parse(string given, string path)
    {
        var text = given.TrimStart('\uFEFF').TrimEnd('\u001A').Replace('\u00A0', ' ');
        var parser = new Parser(new StringReader(text));
        try
        {
            CheckBrackets(text, path);
            parser.Consume<StreamStart>();
            var root = parser.TryConsume<DocumentStart>(out var _) ? Read(parser, path, [], depth: 0) : throw new InputException($"{path}: the file is empty.");
            parser.Consume<DocumentEnd>();
            return parser.Accept<DocumentStart>(out var second) && parser.MoveNext() && parser.Current is not Scalar { Value: "" }
                ? throw new InputException($"{path}, line {second.Start.Line}: a second YAML document starts here. A file holds one study.")
                : root;
        }
        catch (Exception problem) when (problem is YamlException or InvalidOperationException)
        {
            var tab = problem.Message.Contains("tab", StringComparison.Ordinal) ? text.IndexOf("\n\t", StringComparison.Ordinal) : -1;
            var line = tab >= 0 ? text.AsSpan(0, tab).Count('\n') + 2 : (problem as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            var hint = tab >= 0 ? " Indent with spaces, not tabs." : "";
            throw new InputException($"{path}, line {line}: this is not valid YAML. {(problem is YamlException ? problem.Message : "A bracket may be left open.")}{hint}", problem);
        }
    }

    // The scanner looks ahead through open brackets in quadratic time, before nesting can be counted from its events.
    private static void CheckBrackets(string text, string path)
    {
        var depth = 0;
        foreach (var character in text)
        {
            depth = Math.Max(0, depth + (character is '[' or '{' ? 1 : character is ']' or '}' ? -1 : 0));
            if (depth > 10 * InputLimits.StudyNesting)
            {
                throw TooDeep().At(path);
            }
        }
    }

    private static InputException TooDeep() => new($"a study may be nested {InputLimits.StudyNesting} levels deep at most.");

    private static StudyNode Read(Parser parser, string path, Dictionary<string, StudyNode> anchors, int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var place = $"{path}, line {next.Start.Line}";
        var children = new List<StudyNode>();
        var size = 1;
        while (next is SequenceStart or MappingStart && !parser.TryConsume<SequenceEnd>(out _) && !parser.TryConsume<MappingEnd>(out _))
        {
            children.Add(depth < InputLimits.StudyNesting ? Read(parser, path, anchors, depth + 1) : throw TooDeep().At(place));
            if ((size += children[^1].Size) > InputLimits.StudyNodes)
            {
                throw new InputException($"{place}: a study may have {InputLimits.StudyNodes:N0} values at most, counting what its aliases stand for.");
            }
        }

        var node = next switch
        {
            Scalar scalar => new StudyNode(place, scalar.Value.Trim()),
            AnchorAlias alias => anchors.GetValueOrDefault(alias.Value.Value) ?? throw new InputException($"{place}: the alias *{alias.Value} has no anchor before it."),
            SequenceStart => new StudyNode(place, Items: children) { Size = size },
            _ => new StudyNode(place, Entries: Pair(children)) { Size = size },
        };
        if (next is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor.Value] = node;
        }

        return node;
    }

    // A mapping's own keys win over those that "<<" merges in.
    // What follows a dot may be a label, in which AA+ and AA- differ.
    private static string Identity(string key) =>
        key.Split('.', 2) is [var family, var column] ? $"{Core.Text.Normalise(family)}.{column}" : Core.Text.Normalise(key);

    private static List<(StudyNode Key, StudyNode Value)> Pair(List<StudyNode> children)
    {
        var pairs = children.Chunk(2).Select(pair => (Key: pair[0], Value: pair[1])).ToList();
        var seen = new Dictionary<string, StudyNode>();
        foreach (var (key, _) in pairs.Where(pair => !seen.TryAdd(Identity(pair.Key.Scalar("A key")), pair.Key)))
        {
            throw key.Problem($"{Core.Text.Quote(key.Text)} is already given at {seen[Identity(key.Text!)].Place}.");
        }

        var merged = pairs.Where(pair => pair.Key.Text == "<<").SelectMany(pair => pair.Value.Items ?? [pair.Value])
            .SelectMany(source => source.Entries ?? throw source.Problem("only a mapping can be merged."));
        return [.. merged.Where(pair => seen.TryAdd(Identity(pair.Key.Text!), pair.Key)), .. pairs.Where(pair => pair.Key.Text != "<<")];
    }
}
