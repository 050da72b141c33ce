using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>A study as the user gave it, in a file and in arguments, before it meets its data.</summary>
internal sealed class StudyDraft
{
    public string Name { get; set; } = "study";

    public string? DataFolder { get; set; }

    public string? HoldingsPath { get; set; }

    public ReadingOptions Reading { get; set; } = ReadingOptions.Default;

    public SettingValues Settings { get; } = [];

    public List<Axis> Axes { get; } = [];

    public SeedList Seeds { get; set; } = new(1);

    public int? Sample { get; set; }

    public long SampleSeed { get; set; } = 1;

    /// <summary>Where each setting was given, for messages.</summary>
    public Dictionary<string, string> Places { get; } = [];

    /// <summary>Applies one KEY=VALUE argument.</summary>
    public void Set(string argument)
    {
        var place = $"--set {argument}";
        try
        {
            var (name, value) = argument.Split('=', 2) is [var key, var text] ? (key.Trim(), text) : throw new InputException("write it as KEY=VALUE, such as lambda=0.5.");
            var setting = SettingCatalog.Find(name);
            Fix(setting.Name, !value.Contains(',') ? setting.Canonical(value)
                : throw new InputException("give one value, with a decimal point. To try several, list them under 'sweep:' in a study file."));
            Places[setting.Name] = place;
        }
        catch (InputException problem)
        {
            throw problem.At(place);
        }
    }

    /// <summary>Gives a setting one value in every scenario, and takes it out of the sweep.</summary>
    public void Fix(string name, string value)
    {
        Settings[name] = value;
        var remaining = Axes.Select(axis => axis with { Points = [.. axis.Points.Select(point => new SettingValues(point.Where(pair => pair.Key != name))).DistinctBy(point => point.ToString())] })
            .Where(axis => axis.Points.Any(point => point.Count > 0)).ToList();
        Axes.Clear();
        Axes.AddRange(remaining);
    }

    /// <summary>Refuses a study that is too large. It needs no data and expands nothing.</summary>
    public void CheckSize()
    {
        var scenarios = Math.Min(Sweep.GridSize(Axes), Sample ?? double.PositiveInfinity) * Seeds.Count;
        if (scenarios > InputLimits.Scenarios)
        {
            throw new InputException($"The study has {scenarios:N0} scenarios, and the limit is {InputLimits.Scenarios:N0}. Use fewer values or seeds, or take a sample of the grid with 'sample: N'.");
        }
    }

    /// <summary>Refuses a configuration whose limits contradict each other, and says where both were given.</summary>
    public void CheckLimits(StrategySettings settings)
    {
        if (Contradiction.In(settings) is { } found)
        {
            var places = new[] { found.First, found.Second }.Where(Places.ContainsKey).Select(name => Places[name]).Distinct().ToList();
            var defaults = new[] { found.First, found.Second }.Where(name => !Places.ContainsKey(name)).Select(name => $" {name} has its default; change it too.");
            throw new InputException(found.Message + string.Concat(defaults)).At(Text.List(places));
        }
    }

    /// <summary>Fits the study to its data and checks every configuration.</summary>
    public Sweep Plan(Market market, string dataHash, IDictionary<string, double> holdings, Findings findings)
    {
        CheckSize();
        foreach (var limit in AbsentColumns.LimitsOff(market.Columns))
        {
            Fix(limit.Name, Setting.Off);
        }

        FillInPeriodsPerYear(market);
        var plan = new StudyPlan
        {
            Name = Name,
            DataHash = dataHash,
            PeriodCount = market.PeriodCount,
            Settings = Settings,
            Axes = [.. Axes],
            Seeds = Seeds,
            Sample = Sample,
            SampleSeed = SampleSeed,
            Holdings = new(holdings),
        };
        var sweep = new Sweep(plan.UnderDefaults(new StrategySettings(), DefaultBudgets.Current));
        StudyNotices.Add(Enumerable.Range(0, sweep.ConfigurationCount).Select(sweep.Configuration).Select(Checked), Seeds.Count, findings);
        return sweep;

        StrategySettings Checked(StrategySettings settings)
        {
            CheckLimits(settings);
            return settings;
        }
    }

    private void FillInPeriodsPerYear(Market market)
    {
        const string Key = "periods_per_year";
        var points = Axes.SelectMany(axis => axis.Points).Where(point => point.ContainsKey(Key)).ToList();
        try
        {
            foreach (var values in points.Count > 0 ? points : [Settings])
            {
                values[Key] = Text.Of(Calendar.ForBacktest([.. market.Sections.Select(section => section.Date)], new StrategySettings().Apply(values).PeriodsPerYear));
            }
        }
        catch (InputException problem)
        {
            throw problem.At(DataFolder ?? Name);
        }
    }
}
