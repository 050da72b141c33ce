using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Checks every configuration of a plan against its data.</summary>
/// <param name="draft">The study, which knows where each setting was given.</param>
/// <param name="markets">By the names that configurations give them.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class PlanCheck(StudyDraft draft, IReadOnlyDictionary<string, Market> markets, Findings findings)
{
    private readonly Dictionary<string, DateOnly[]> _dates = markets.ToDictionary(market => market.Key, market => market.Value.Dates);

    private readonly Dictionary<string, ColumnBinder> _binders =
        markets.ToDictionary(market => market.Key, market => new ColumnBinder(market.Value, findings));

    private readonly SignalCheck _signals = new();

    /// <summary>Of signals that may look ahead, once it has run. They are among the notices too.</summary>
    public List<string> SignalWarnings { get; private set; } = [];

    /// <summary>Gives the bounds on its dates, its judged periods, and the markets with the columns that it names.</summary>
    public (DateBounds? Bounds, JudgedPeriods Judged, Dictionary<string, Market> Markets) Run(StudyPlan plan)
    {
        var sweep = new Sweep(plan);
        CheckConfigurations(sweep);
        var (bounds, judged) = (plan.Bounds, JudgedPeriods.Of(sweep, data => _dates[data]));
        if (judged.RandomWindow is not null)
        {
            var place = draft.Places.GetValueOrDefault(TimingSettings.RandomWindow, draft.Name);
            bounds = InputException.Placed(place, () => BoundsOfWindows(judged));
        }

        var bound = _binders.ToDictionary(binder => binder.Key, binder => binder.Value.WithGivenExposures().Bound());
        SignalWarnings = _signals.Warnings(bound, judged);
        SignalWarnings.ForEach(findings.NoticeOnce);
        return (bounds, judged, bound);
    }

    // With the same dates to draw from, every configuration meets the same windows.
    private static DateBounds BoundsOfWindows(JudgedPeriods judged)
    {
        new Window(0, judged.Periods.Length).RequireRoomFor(judged.RandomWindow);
        return judged.DaysLeftOut == 0
            ? new(judged.Periods[0].Start, judged.Periods[^1].End)
            : throw new InputException("random_window needs consecutive periods, and the data sets do not share all their dates.");
    }

    private static Window WindowOf(DateOnly[] dates, StrategySettings settings, DateBounds? bounds)
    {
        if (bounds?.Last is { } last && settings.LastDate == last && Window.Of(dates, settings).Count <= 0)
        {
            throw new InputException($"none of its periods ends by {Text.Of(last)}, and hold_out keeps back all that are later.");
        }

        return Window.Checked(dates, settings);
    }

    private void CheckConfigurations(Sweep sweep)
    {
        var configurations = Enumerable.Range(0, sweep.ConfigurationCount).Select(sweep.Configuration);
        try
        {
            // Seeds that only serve a stress are no mistake.
            var seeds = draft.HasRandomStress() ? 1 : draft.Seeds.Count;
            StudyNotices.Add(configurations.Select(settings => Checked(settings, sweep.Plan.Bounds)), seeds, findings);
        }
        catch (InputException)
        {
            // A search can then drop them all at once.
            var refused = configurations.Index().Where(each => TermCatalog.Check(each.Item) is not null);
            findings.RefusedConfigurations.AddRange(refused.Select(each => each.Index));
            throw;
        }
    }

    private StrategySettings Checked(StrategySettings settings, DateBounds? bounds)
    {
        // The room for a random window is checked once the judged periods are known.
        var (dates, undrawn) = (_dates[settings.Data], settings with { RandomWindow = null });
        var window = InputException.Placed(PlaceOfWindow(settings.Data), () => WindowOf(dates, undrawn, bounds));
        draft.Check(settings, _binders[settings.Data], (window.First..window.End, window.SignalDates(settings)));
        _signals.Add(settings);
        return settings;
    }

    private string PlaceOfWindow(string data) => draft.Places.GetValueOrDefault(TimingSettings.FirstDate)
        ?? draft.Places.GetValueOrDefault(TimingSettings.LastDate) ?? draft.FolderOf(data) ?? draft.Name;
}
