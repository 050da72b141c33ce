using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Fits each stress to its data, and checks it as the plain study with those settings would be.</summary>
/// <param name="draft">The study.</param>
/// <param name="unstressed">Its scenarios without the stresses.</param>
/// <param name="markets">As they were read, by name, with those that only stresses name.</param>
/// <param name="stored">Takes the markets with the columns that each stress uses, which leaves the study's own as they are.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class StressPlanner(
    StudyDraft draft, Sweep unstressed, IReadOnlyDictionary<string, Market> markets, BoundMarkets stored, Findings findings)
{
    private const string PeriodsPerYear = "periods_per_year";

    private readonly StudyPlan _plan = unstressed.Plan;
    private readonly List<string> _signalWarnings = [];

    /// <summary>Whether the study took its periods in a year from its dates.</summary>
    public required bool InfersCalendar { get; init; }

    /// <summary>The limits that are off only since the study's data lacks their columns, with their given values.</summary>
    public required SettingValues LimitsLost { get; init; }

    public StudyPlan Plan(JudgedPeriods judged)
    {
        var standard = new StandardStresses(draft, unstressed.Configuration(0), judged, findings);
        var made = draft.StandardStresses.Select(standard.Named).OfType<Stress>().Select(stress => (Stress: stress, Place: draft.Name));
        var planned = draft.Stresses.Concat(made)
            .Select(each => InputException.Placed($"The stress {Text.Quote(each.Stress.Name)}", () => Plan(each.Stress, each.Place)))
            .ToList();
        if (planned is [])
        {
            return _plan;
        }

        NoteSingleDraws(planned.Select(each => each.Stress));
        return _plan.WithWarnings(_signalWarnings) with
        {
            Format = StudyPlan.WithStresses,
            PeriodCount = Math.Max(_plan.PeriodCount, planned.Max(each => each.Periods)),
            Stresses = [.. planned.Select(each => each.Stress)],
        };
    }

    private (Stress Stress, int Periods) Plan(Stress given, string place)
    {
        if (new StrategySettings().Apply(given.Settings).IsPlacebo)
        {
            throw new InputException("a placebo should lose, so it is no stress. Sweep alpha_shuffle: [false, true] in its place.")
                .At(place);
        }

        var (under, notices) = (draft.Under(given, place), new Findings());
        var names = given.Settings.TryGetValue(RunSettings.Data.Name, out var other) ? [other] : _plan.DataNames();
        var own = names.ToDictionary(name => name, name => markets[name]);
        var stress = given with
        {
            Settings = WithCalendar(other is null ? given.Settings : WithLimitsOf(markets[other], given.Settings, under), own),
            DataSets = own.ToDictionary(data => data.Key, data => new PlannedData("", DecidedBy(data.Key, under))),
            Bounds = EndAtTheHoldOut(own.Values),
        };
        var check = new PlanCheck(under, own, notices);
        var (bounds, judged, bound) = check.Run(_plan.Under(stress));
        _signalWarnings.AddRange(check.SignalWarnings.Except(_plan.DataWarnings ?? []));
        if (new Sweep(_plan.Under(stress) with { Bounds = _plan.Bounds }).Configuration(0) == unstressed.Configuration(0))
        {
            notices.Notice("It sets only what is so anyway, so it tests nothing.");
        }

        foreach (var notice in notices.Notices.Except(findings.Notices).ToList())
        {
            findings.Notice($"The stress {Text.Quote(given.Name)}: {notice}");
        }

        var dataSets = stress.DataSets.ToDictionary(
            data => data.Key, data => data.Value with { Hash = stored.Add(own[data.Key], bound[data.Key]) });
        return (stress with { DataSets = dataSets, Bounds = bounds }, judged.LongestRun);
    }

    // Late trades in the study's own data hold out more.
    private DateBounds? EndAtTheHoldOut(IEnumerable<Market> own) =>
        draft.LastJudgedDate(own) is { } last ? new DateBounds(null, _plan.JudgedUntil < last ? _plan.JudgedUntil : last) : null;

    private SettingValues WithLimitsOf(Market other, SettingValues given, StudyDraft under)
    {
        var stillOff = AbsentColumns.LimitsOff(under.ColumnsOf(other)).Select(limit => limit.Name).ToList();
        return new(LimitsLost.Where(limit => limit.Value != Setting.Off && !stillOff.Contains(limit.Key)).Concat(given));
    }

    // Other data may have other dates.
    private SettingValues WithCalendar(SettingValues given, Dictionary<string, Market> own)
    {
        var isOfOtherData = InfersCalendar && given.ContainsKey(RunSettings.Data.Name) && !draft.Sweeps(PeriodsPerYear);
        if (given.TryGetValue(PeriodsPerYear, out var stated) ? stated != Setting.Off : !isOfOtherData)
        {
            return given;
        }

        var settings = new StrategySettings().Apply(_plan.Settings).Apply(given) with { PeriodsPerYear = null };
        var inferred = own.Values.Select(market => Window.PeriodsPerYear(market.Dates, settings)).Distinct().ToList();
        if (inferred is not [var perYear])
        {
            throw new InputException($"the data sets differ in their {PeriodsPerYear}, so it cannot be off here.");
        }

        var isAsInTheStudy = stated is null && perYear == unstressed.Configuration(0).PeriodsPerYear;
        return isAsInTheStudy ? given : new(given) { [PeriodsPerYear] = Text.Of(perYear) };
    }

    private SettingValues DecidedBy(string name, StudyDraft under)
    {
        var limitsOff = AbsentColumns.LimitsOff(under.ColumnsOf(markets[name]))
            .Select(limit => KeyValuePair.Create(limit.Name, Setting.Off));
        return new((_plan.DataSets?.GetValueOrDefault(name)?.Settings ?? []).Concat(limitsOff));
    }

    private void NoteSingleDraws(IEnumerable<Stress> stresses)
    {
        var random = stresses.Where(stress => new StrategySettings().Apply(stress.Settings).IsRandom)
            .Select(stress => Text.Quote(stress.Name));
        if (_plan.Seeds.Count == 1 && random.ToList() is [_, ..] names)
        {
            findings.Notice($"The study has one seed, so {Text.Sample(names)} will rest on a single draw. Give it seeds, such as 20.");
        }
    }
}
