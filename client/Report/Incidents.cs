using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>Every failed scenario and every relaxed or held period, with its reason, as far as there is room for each kind.</summary>
internal sealed class Incidents
{
    private const int BytesOfEachKind = 1_000_000;

    private readonly SharedValues _texts = new();
    private readonly Rows _failures = new();
    private readonly Rows _fallbacks = new();

    public long LeftOut { get; private set; }

    public void Add(ScenarioResult result)
    {
        foreach (var (number, period) in result.Periods.Index().Where(each => each.Item.IsFallback))
        {
            Add(_fallbacks, result, result.Dates[number], Choices.NameOf(period.Status), period.Note);
        }

        if (result.Failure is not null)
        {
            var (_, date, reason) = SeedFailure.Of(result);
            Add(_failures, result, date, "failed", reason);
        }
    }

    public string ToJson() => Json.Object(("rows", Json.Array(_failures.Concat(_fallbacks))), ("texts", _texts.ToJson()));

    private void Add(Rows rows, ScenarioResult result, DateOnly date, string status, string reason)
    {
        if (rows.Bytes > BytesOfEachKind)
        {
            LeftOut++;
            return;
        }

        var (before, label) = (_texts.Bytes, result.Study.Sweep.Label(result.Configuration));
        rows.Add(Json.Of<object[]>([_texts.NumberOf(label), result.Scenario.Seed, Text.Of(date), status, _texts.NumberOf(reason)]));
        rows.Bytes += rows[^1].Length + _texts.Bytes - before;
    }

    private sealed class Rows : List<string>
    {
        public long Bytes { get; set; }
    }
}
