using System.Text.Json.Nodes;
using Portfolio.Core;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Support;

/// <summary>What a study wrote.</summary>
internal sealed record Results(string Folder, Outcome Outcome)
{
    public JsonNode Record => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "study.json")))!;

    public List<Dictionary<string, string>> this[string table] => Rows(Path.Combine(Folder, $"{table}.csv"));

    /// <summary>A table's rows as text, without some columns.</summary>
    public List<string> Without(string table, params string[] columns) =>
        this[table].ConvertAll(row => string.Join(',', row.Where(cell => !columns.Contains(cell.Key))));
}

/// <summary>A small generated data set in "data", changed copies of it, and quick studies of them.</summary>
internal sealed class StudyBench : IDisposable
{
    public const string Limits =
        "min_names: 8, max_names: 20, max_active_weight: off, min_active_share: off, min_tracking_error: off, max_tracking_error: off";

    private int _runs;

    public Scratch Scratch { get; } = new();

    public static async Task<StudyBench> Create(int periods = 24, string skill = "0.1", string assets = "50")
    {
        var bench = new StudyBench();
        (await Commands.Run("generate", "--assets", assets, "--periods", $"{periods}", "--skill", skill, "--out", bench.Scratch["data"]))
            .Succeeded();
        return bench;
    }

    /// <summary>With enough assets that a skill which could be real is significant.</summary>
    public static Task<StudyBench> CreateSkilled(int periods = 24) => Create(periods, skill: "0.15", assets: "200");

    public static string Date(int number) => Text.Of(new DateOnly(2007, 1, 3).AddDays(28 * number));

    public static int NumberOf(Dictionary<string, string> row) =>
        (DateOnly.ParseExact(row["date"], "yyyy-MM-dd").DayNumber - new DateOnly(2007, 1, 3).DayNumber) / 28;

    public void Dispose() => Scratch.Dispose();

    public List<Dictionary<string, string>> Table(string name, string folder = "data") => Rows(Scratch[$"{folder}/{name}.csv"]);

    /// <summary>The edit sees each table's name and row, may change the row, and says whether to keep it.</summary>
    public void Copy(string folder, Func<string, Dictionary<string, string>, bool> edit)
    {
        foreach (var name in Directory.GetFiles(Scratch["data"]).Select(path => Path.GetFileNameWithoutExtension(path)))
        {
            var rows = Table(name).FindAll(row => edit(name, row));
            Scratch.Write($"{folder}/{name}.csv", PriceBook.Csv([rows[0].Keys, .. rows.Select(row => row.Values)]));
        }
    }

    /// <summary>A copy in which a column of the universe is new, or changed.</summary>
    public void CopyWith(string folder, string column, Func<Dictionary<string, string>, string> value) =>
        Copy(folder, (table, row) => table != "universe" || (row[column] = value(row)) is not null);

    /// <summary>As if the files began and ended on these dates.</summary>
    public void Cut(string folder, int first, int last) =>
        Copy(folder, (table, row) => NumberOf(row) >= first + (table == "returns" ? 1 : 0) && NumberOf(row) <= last);

    /// <summary>Any command on its state folder.</summary>
    public Task<Outcome> Do(params string[] args) => Commands.Run([.. args, "--state", Scratch["state"]]);

    /// <summary>What that prints with --json.</summary>
    public async Task<JsonNode> Json(params string[] args) => JsonNode.Parse((await Do([.. args, "--json"])).Succeeded().Out)!;

    public async Task<Results> Try(string settings, string rest = "data: data", params string[] flags)
    {
        var (study, output) = (Scratch.Write("study.yaml", $"settings: {{{Limits}, {settings}}}\n{rest}"), Scratch[$"out{++_runs}"]);
        return new Results(output, await Commands.Run(["run", study, "--weights", "--state", Scratch["state"], "--out", output, .. flags]));
    }

    public async Task<Results> Run(string settings, string rest = "data: data", params string[] flags)
    {
        var results = await Try(settings, rest, flags);
        results.Outcome.Succeeded();
        return results;
    }
}
