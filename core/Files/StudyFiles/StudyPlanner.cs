using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Fits a study to its data, and checks every configuration.</summary>
/// <param name="draft">The study.</param>
/// <param name="markets">By their names on its data axis, or the only one under the empty name.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class StudyPlanner(StudyDraft draft, OrderedDictionary<string, Market> markets, Findings findings)
{
    private const string PeriodsPerYear = "periods_per_year";

    /// <summary>The usual spacings that differ by less are four weeks and a month, and holidays move a mean by less too.</summary>
    private const double OtherSpacing = 1.7;

    /// <summary>The periods in a year that were taken from each data set's dates.</summary>
    private readonly Dictionary<string, double> _inferred = [];

    private readonly SettingValues _limitsLost = [];

    /// <summary>Those that stresses name.</summary>
    public IReadOnlyDictionary<string, Market> StressMarkets { get; init; } = new Dictionary<string, Market>();

    private bool HasDataAxis => !markets.ContainsKey("");

    /// <summary>The markets come back by their hashes, with the columns that the study names.</summary>
    public (Sweep Sweep, Dictionary<string, Market> Markets) Plan(IDictionary<string, double> holdings)
    {
        draft.CheckSize();
        draft.CheckAxes();
        var own = markets.ToDictionary(market => market.Key, market => DecidedBy(market.Key, market.Value));
        DropRepeatedPoints();
        var all = markets.Concat(StressMarkets).ToDictionary();
        // Signals are checked again below, for the columns and the periods that this study uses.
        var warnings = all.SelectMany(market =>
            QualityFile.Digest(findings.Unsealed(market.Value.Source?.Warnings).FindAll(flaw => flaw.Kind != LookAhead.Kind))
            .Select(warning => market.Key.Length > 0 ? $"{market.Key}: {warning}" : warning)).ToArray();
        var plan = new StudyPlan
        {
            Format = HasDataAxis || draft.HoldOut is not null || draft.RankBy != default ? StudyPlan.WithQuestions : 1,
            Name = draft.Name,
            DataHash = "",
            PeriodCount = 0,
            Settings = draft.Settings,
            Axes = [.. draft.Axes],
            Seeds = draft.Seeds,
            Sample = draft.Sample,
            SampleSeed = draft.SampleSeed,
            Holdings = new(holdings),
            DataWarnings = warnings.Length > 0 ? warnings : null,
            DataSets = DataSets(_ => ""),
            HoldOut = draft.HoldOut,
            JudgedUntil = draft.LastJudgedDate(markets.Values) is { } last && last < draft.HoldOut ? last : null,
            RankBy = draft.RankBy,
            Labels = all.ToDictionary(market => market.Key, market => LabelOf(market.Key, market.Value)),
            Project = draft.Project,
            SharesResultsAcrossSeeds = true,
        }.UnderDefaults(new StrategySettings(), DefaultBudgets.Current);
        var check = new PlanCheck(draft, markets, findings);
        var (bounds, judged, bound) = check.Run(plan);
        plan = plan.WithWarnings(check.SignalWarnings);
        StudyNotices.AddForPeriods(judged, draft.HoldOut, findings);
        RequireOneSpacing(judged);
        if (draft.Project is not null && judged.RandomWindow is not null)
        {
            throw new InputException("A project tests its trials on the same dates, so give random_window under 'stress:'.");
        }

        var stored = new BoundMarkets();
        var hashes = markets.ToDictionary(market => market.Key, market => stored.Add(market.Value, bound[market.Key]));
        plan = plan with
        {
            Format = bounds is null && draft.Project is null ? plan.Format : StudyPlan.WithStresses,
            DataHash = hashes[markets.Keys.First()],
            PeriodCount = judged.LongestRun,
            DataSets = DataSets(name => hashes[name]),
            Bounds = bounds,
            Labels = plan.Labels!.ToDictionary(label => label.Key, label => label.Value with { Parts = PartsOf(label.Key) }),
        };
        var stresses = new StressPlanner(draft, new Sweep(plan), all, stored, findings)
        {
            InfersCalendar = _inferred.Count > 0,
            LimitsLost = _limitsLost,
        };
        return (new Sweep(stresses.Plan(judged)), stored.ByHash);

        Dictionary<string, string>? PartsOf(string name) =>
            draft.Project is not null && bound.TryGetValue(name, out var own) ? MarketCodec.HashesOfParts(markets[name], own) : null;

        Dictionary<string, PlannedData>? DataSets(Func<string, string> hashOf) =>
            HasDataAxis ? markets.Keys.ToDictionary(name => name, name => new PlannedData(hashOf(name), own[name])) : null;
    }

    // Dates that are not judged would otherwise decide the annual figures of those that are.
    private void RequireOneSpacing(JudgedPeriods judged)
    {
        var sweepsWindows = draft.Axes.Exists(axis => axis.Gives(TimingSettings.FirstDate) || axis.Gives(TimingSettings.LastDate));
        if ((judged.AreAll && !sweepsWindows) || judged.Periods.Length < LuckTest.LeastPeriods / 2)
        {
            return;
        }

        var days = judged.Periods.Average(period => period.End.DayNumber - period.Start.DayNumber);
        foreach (var (name, perYear) in _inferred.Where(each => each.Value * days / 365 is > OtherSpacing or < 1 / OtherSpacing))
        {
            throw new InputException(
                $"its dates have {Text.Of(perYear)} periods a year, but the periods that are judged are {days:0.#} days long. "
                + "Say how many make a year with periods_per_year.").At(draft.FolderOf(name) ?? draft.Name);
        }
    }

    private DataLabel LabelOf(string name, Market market)
    {
        string[] factors = [.. market.Source?.Factors.Keys.AsEnumerable() ?? []];
        var folder = draft.FolderOf(name) is { } path ? Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))) : null;
        var isGenerated = factors.SequenceEqual(MarketGenerator.FactorNames);
        return new DataLabel(folder is null ? "a generated market" : isGenerated ? $"{folder}, a generated market" : folder, factors);
    }

    // With one data set, these become the study's own settings.
    private SettingValues DecidedBy(string name, Market market)
    {
        var decided = HasDataAxis ? [] : draft.Settings;
        foreach (var limit in AbsentColumns.LimitsOff(draft.ColumnsOf(market)))
        {
            if (HasDataAxis)
            {
                decided[limit.Name] = Setting.Off;
            }
            else
            {
                _limitsLost[limit.Name] = limit.Spell(new StrategySettings().Apply(draft.Settings));
                draft.Fix(limit.Name, Setting.Off);
            }
        }

        var points = draft.Axes.Find(axis => axis.Gives(PeriodsPerYear))?.Points ?? [[]];
        foreach (var point in points.Where(point => point.GetValueOrDefault(RunSettings.Data.Name, name) == name))
        {
            var given = new StrategySettings().Apply(draft.Settings).Apply(point.Where(pair => pair.Key == PeriodsPerYear));
            if (given.PeriodsPerYear is null || market.Dates.Length < 2)
            {
                var values = point.ContainsKey(PeriodsPerYear) && !HasDataAxis ? point : decided;
                var place = draft.FolderOf(name) ?? draft.Name;
                _inferred[name] = InputException.Placed(place, () => Window.PeriodsPerYear(market.Dates, given));
                values[PeriodsPerYear] = Text.Of(_inferred[name]);
            }
        }

        return decided;
    }

    // Points that give different settings can still come to the same values.
    private void DropRepeatedPoints()
    {
        var fixedOnes = new StrategySettings().Apply(draft.Settings);
        foreach (var (number, axis) in draft.Axes.Index().Where(each => each.Item.IsRagged()).ToList())
        {
            draft.Axes[number] = axis with { Points = [.. axis.Points.DistinctBy(point => fixedOnes.Apply(point))] };
            foreach (var repeat in axis.Points.Except(draft.Axes[number].Points))
            {
                findings.Notice($"The point {{{repeat}}} of {Text.Quote(axis.Name)} comes to the same as an earlier one, and is left out.");
            }
        }
    }
}
