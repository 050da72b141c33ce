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

    private bool HasDataAxis => !markets.ContainsKey("");

    /// <summary>The markets come back by their hashes, with the columns that the study names.</summary>
    public (Sweep Sweep, Dictionary<string, Market> Markets) Plan(IDictionary<string, double> holdings)
    {
        draft.CheckSize();
        var own = markets.ToDictionary(market => market.Key, market => DecidedBy(market.Key, market.Value));
        DropRepeatedPoints();
        var warnings = markets.SelectMany(market => QualityFile.Digest(market.Value.Source?.Warnings ?? [])
            .Select(warning => HasDataAxis ? $"{market.Key}: {warning}" : warning)).ToArray();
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
            JudgedUntil = JudgedUntil(),
            RankBy = draft.RankBy,
            Labels = markets.ToDictionary(market => market.Key, market => LabelOf(market.Key, market.Value)),
            SharesResultsAcrossSeeds = true,
        }.UnderDefaults(new StrategySettings(), DefaultBudgets.Current);
        var (bound, longest) = Check(new Sweep(plan));
        var hashes = bound.ToDictionary(market => market.Key, market => MarketCodec.HashOf(market.Value));
        plan = plan with { DataHash = hashes[markets.Keys.First()], PeriodCount = longest, DataSets = DataSets(name => hashes[name]) };
        return (new Sweep(plan),
            bound.DistinctBy(market => hashes[market.Key]).ToDictionary(market => hashes[market.Key], market => market.Value));

        Dictionary<string, PlannedData>? DataSets(Func<string, string> hashOf) =>
            HasDataAxis ? markets.Keys.ToDictionary(name => name, name => new PlannedData(hashOf(name), own[name])) : null;
    }

    private (Dictionary<string, Market> Bound, int LongestWindow) Check(Sweep sweep)
    {
        var binders = markets.ToDictionary(market => market.Key, market => new ColumnBinder(market.Value, findings));
        var dates = markets.ToDictionary(market => market.Key, market => market.Value.Dates);
        var configurations = Enumerable.Range(0, sweep.ConfigurationCount).Select(sweep.Configuration);
        try
        {
            StudyNotices.Add(configurations.Select(Checked), draft.Seeds.Count, findings);
        }
        catch (InputException)
        {
            // A search can then drop them all at once.
            var refused = configurations.Index().Where(each => TermCatalog.Check(each.Item) is not null);
            findings.RefusedConfigurations.AddRange(refused.Select(each => each.Index));
            throw;
        }

        var judged = JudgedPeriods.Of(sweep, data => dates[data]);
        StudyNotices.AddForPeriods(judged, draft.HoldOut, findings);
        RequireOneSpacing(judged);
        var bound = binders.ToDictionary(binder => binder.Key, binder => binder.Value.WithGivenExposures().Bound());
        return (bound, judged.Longest);

        StrategySettings Checked(StrategySettings settings)
        {
            var window = At(PlaceOfWindow(settings.Data), () => Window.Checked(dates[settings.Data], settings));
            draft.Check(settings, binders[settings.Data], (window.First..window.End, window.SignalDates(settings)));
            return settings;
        }
    }

    private DateOnly? JudgedUntil() =>
        draft.HoldOut is { } date && markets.Values.Min(market => TradeDelays.LastEnd(market, date)) is var last && last < date
            ? last
            : null;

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

    private static T At<T>(string place, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException problem)
        {
            throw problem.At(place);
        }
    }

    private string PlaceOfWindow(string data) => draft.Places.GetValueOrDefault(TimingSettings.FirstDate)
        ?? draft.Places.GetValueOrDefault(TimingSettings.LastDate) ?? draft.FolderOf(data) ?? draft.Name;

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
                _inferred[name] = At(draft.FolderOf(name) ?? draft.Name, () => Window.PeriodsPerYear(market.Dates, given));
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
