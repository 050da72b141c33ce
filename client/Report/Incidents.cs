using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>Every relaxed or held period and every failed scenario, with its reason, as far as there is room. Failures have room of their own.</summary>
internal sealed class Incidents
{
    private const int BytesOfEachKind = 1_000_000;

    private readonly Dictionary<string, int> _texts = [];
    private readonly List<string> _rows = [];
    private readonly int[] _bytes = new int[2];

    public long LeftOut { get; private set; }

    public void Add(ScenarioResult result)
    {
        foreach (var (date, period) in result.Dates.Zip(result.Periods)
            .Where(pair => pair.Second.Status is RebalanceStatus.Relaxed or RebalanceStatus.Held))
        {
            Add(result, date, Choices.NameOf(period.Status), period.Note, ref _bytes[0]);
        }

        if (result.Failure is not null)
        {
            Add(result, result.Dates[result.Periods.Count], "failed", result.Failure, ref _bytes[1]);
        }
    }

    public string ToJson() => Json.Object(("rows", Json.Array(_rows)), ("texts", Json.Of(_texts.Keys)));

    private void Add(ScenarioResult result, DateOnly date, string status, string reason, ref int bytes)
    {
        if (bytes > BytesOfEachKind)
        {
            LeftOut++;
            return;
        }

        _rows.Add(Json.Of<object[]>([NumberOf(result.Study.Sweep.Label(result.Configuration), ref bytes), result.Scenario.Seed, Text.Of(date), status, NumberOf(reason, ref bytes)]));
        bytes += _rows[^1].Length;
    }

    // Labels and reasons repeat, so each is in the page once.
    private int NumberOf(string text, ref int bytes)
    {
        bytes += _texts.TryAdd(text, _texts.Count) ? Json.Of(text).Length : 0;
        return _texts[text];
    }
}
