using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;

namespace Portfolio.Client.Rebalancing;

/// <summary>A configuration of a stored study, to trade with.</summary>
/// <param name="StudyId">The study.</param>
/// <param name="Number">From 1, as in the tables.</param>
/// <param name="Settings">All of them, the fixed ones too.</param>
internal sealed record StudyChoice(string StudyId, int Number, StrategySettings Settings)
{
    public const string Best = "best";

    /// <summary>Says which it is, and for a winner how far it can be trusted.</summary>
    public required string Description { get; init; }

    /// <summary>The study's first.</summary>
    public required long Seed { get; init; }

    /// <summary>The study's own data, up to any seal. Null unless it was asked for.</summary>
    private Market? Data { get; init; }

    /// <summary>Where that data is cut; null if it is whole.</summary>
    private DateOnly? Seal { get; init; }

    /// <param name="study">Which.</param>
    /// <param name="configuration">"best", or a number.</param>
    /// <param name="withData">Whether to fetch its data.</param>
    /// <param name="findings">Takes the notices.</param>
    public static async Task<StudyChoice> Of(StudyHandle study, string configuration, bool withData, Findings findings)
    {
        var reader = await StudyReader.Open(study);
        var (sweep, isSealed) = (reader.Outline.Sweep, reader.Outline.IsSealed);
        var (index, standing) = configuration.Trim().Equals(Best, StringComparison.OrdinalIgnoreCase)
            ? await Winner(study, findings)
            : (IndexOf(configuration, sweep), "");
        var settings = sweep.Configuration(index);
        return new StudyChoice(study.Id, index + 1, settings with { Data = "" })
        {
            Description = $"Configuration {index + 1} of study {study.Id}: {sweep.Label(index)}.{standing}",
            Seed = sweep.Plan.Seeds.At(0),
            Data = withData ? await reader.MarketWith(sweep.Plan.HashOfData(settings.Data)) : null,
            Seal = isSealed ? sweep.Plan.Seal() : null,
        };
    }

    /// <summary>From the study's own data, which has only the columns that the study uses.</summary>
    public Market MarketFor(RebalanceDates dates)
    {
        if (Seal is { } seal && !(dates.Date <= seal))
        {
            throw new InputException($"The data of study {StudyId} is sealed after {Text.Of(seal)}. "
                + "Give an earlier --date, or your own --data, or unseal it with 'export --reveal'.");
        }

        return dates.Of(Data!, $"The data of study {StudyId}");
    }

    /// <summary>What a study does on purpose, and a fund would not.</summary>
    public void NoteWhatIsUnfitToTrade(StrategySettings settings, IReadOnlyList<DateOnly> dates, Findings findings)
    {
        (string Name, bool IsOn)[] trials =
        [
            ("alpha_noise", settings.AlphaNoise > 0), ("risk_noise", settings.RiskNoise > 0), ("drop_assets", settings.DropAssets > 0),
            (TimingSettings.AlphaShuffle, settings.IsPlacebo),
        ];
        foreach (var (name, _) in trials.Where(trial => trial.IsOn))
        {
            var off = name == TimingSettings.AlphaShuffle ? "false" : "0";
            findings.Notice($"Configuration {Number} has {name}, so these trades are partly random. For real ones, --set {name}={off}.");
        }

        // Four weeks and a month count as the same.
        if (Calendar.PeriodsPerYear(dates) is { } own && own / settings.PeriodsPerYear is > 1.1 or < 1 / 1.1)
        {
            findings.Notice($"The study has {Text.Of(settings.PeriodsPerYear)} periods a year, and these dates have {Text.Of(own)}.");
        }
    }

    private static int IndexOf(string configuration, Sweep sweep) =>
        int.TryParse(configuration, out var number) && number >= 1 && number <= sweep.ConfigurationCount
            ? number - 1
            : throw new InputException(
                $"--configuration is {Text.Quote(configuration)}, and must be {Best} or a number from 1 to {sweep.ConfigurationCount}.");

    private static async Task<(int Index, string Standing)> Winner(StudyHandle study, Findings findings)
    {
        var results = await study.Judge();
        var best = results.Best ?? throw new RunFailedException($"Study {study.Id} has no winner. Give --configuration a number.");
        if (results.Study.IsPartial)
        {
            findings.Notice($"Study {study.Id} is not finished, so configuration {best.Number + 1} is only the best so far.");
        }

        return (best.Number, $" {results.Verdict.InBrief}");
    }
}
