using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>The periods of as many scenarios as fit in the page: the first seeds of the best configurations, and more seeds of the winner.</summary>
internal sealed class ScenarioDetails
{
    private const int Bytes = 4_000_000;
    private const int BytesAPeriod = 50;

    /// <summary>Two broken limits.</summary>
    private const int BytesAFallback = 40;

    /// <summary>Enough for a band, and few enough to choose from.</summary>
    private const int MostSeeds = 200;

    /// <summary>Fewer would give no band.</summary>
    private const int WantedSeeds = 5;

    private readonly StudyOutline _study;
    private readonly int _listed;
    private readonly int _winnersSeeds;
    private readonly int _seeds;
    private readonly int _configurations;
    private readonly List<string> _details = [];
    private readonly SharedValues _shared = new();

    private ScenarioDetails(StudyResults results, int listed)
    {
        var study = results.Study;
        (_study, _listed) = (study, listed);
        var longestId = study.DataSets.Values.SelectMany(data => data.AssetIds).Max(id => Json.Of(id).Length);
        var holdingBytes = ScenarioPaths.MostHoldings * (15 + longestId);
        var given = study.Sweep.Plan.Values().DistinctBy(pair => pair.Key).ToList();
        var settingBytes = given.Sum(pair => Json.Of(pair.Key).Length + Json.Of(pair.Value).Length);
        // Costs, cash, shorts, beta, and dates, a benchmark and a rate of its own are seven more paths.
        var hasMandate = !given.TrueForAll(pair => Baseline.FirstSettings.Any(setting => setting.Name == pair.Key));
        var hasFallbacks = results.PeriodsByStatus[2] + results.PeriodsByStatus[3] > 0;
        var bytesAPeriod = (BytesAPeriod * (hasMandate ? 2 : 1)) + (hasFallbacks ? BytesAFallback : 0);
        var room = Math.Max(1, Bytes / ((bytesAPeriod * study.Sweep.Plan.PeriodCount) + holdingBytes + settingBytes + 600));
        // A median of seeds needs them on the same dates.
        var most = study.Judged.RandomWindow is null ? Math.Min(study.Seeds, MostSeeds) : 1;
        _seeds = Math.Min(Math.Max(room / Math.Max(listed, 1), Math.Min(WantedSeeds, room)), most);
        _winnersSeeds = Math.Clamp(room / 3, _seeds, most);
        _configurations = 1 + ((room - _winnersSeeds) / _seeds);
    }

    public static async Task<ScenarioDetails> Read(IStudySource source, StudyResults results)
    {
        var listed = results.Configurations.Where(each => each.Seeds.Completed > 0).ToList();
        var details = new ScenarioDetails(results, listed.Count);
        var scenarios = listed.Take(details._configurations)
            .SelectMany((each, place) => results.Study.ScenariosOf(each.Number).Take(place == 0 ? details._winnersSeeds : details._seeds));
        await foreach (var result in source.Read(scenarios.Order(), withWeights: true))
        {
            if (result.Judged is not null)
            {
                var paths = new ScenarioPaths(result, details._shared);
                details._details.Add(paths.ToJson(paths.NeedsMarket ? await source.Market(result.Settings.Data) : null));
            }
        }

        return details;
    }

    public string ToJson() => Json.Object(("scenarios", Json.Array(_details)), ("shared", _shared.ToJson()));

    public IEnumerable<string> LeftOut() => new[]
    {
        _listed > _configurations
            ? $"Period-by-period charts and holdings are here for the best {_configurations:N0} of {_listed:N0} configurations."
            : null,
        _seeds < _study.Seeds
            ? $"Period-by-period charts and holdings are here for the first {_seeds:N0} of {_study.Seeds:N0} seeds, "
                + $"and {_winnersSeeds:N0} of the winner's."
            : null,
    }.OfType<string>();
}
