using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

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

    /// <summary>The fixed settings with each point of each axis in turn: every value that is given, though not every combination.</summary>
    public List<StrategySettings> Variants()
    {
        var fixedOnes = new StrategySettings().Apply(Settings);
        return Axes.Count == 0 ? [fixedOnes] : [.. Axes.SelectMany(axis => axis.Points).Select(point => fixedOnes.Apply(point))];
    }

    /// <summary>Refuses a configuration whose settings contradict each other or the data, and says where they were given.</summary>
    public void Check(StrategySettings settings, ColumnBinder columns)
    {
        if (TermCatalog.Check(settings) is { } found)
        {
            var places = found.Settings.Where(Places.ContainsKey).Select(name => Places[name]).Distinct().ToList();
            var defaults = found.Settings.Where(name => !Places.ContainsKey(name)).Select(name => $" {name} has its default; change it too.");
            var problem = new InputException(found.Message + string.Concat(defaults));
            throw places.Count > 0 ? problem.At(Text.List(places)) : problem;
        }

        columns.Add(settings, name => Places.GetValueOrDefault(name, DataFolder ?? Name));
    }

    /// <summary>Fits the study to its data and checks every configuration. The market that comes back has the columns that it names.</summary>
    public (Sweep Sweep, Market Market) Plan(Market market, IDictionary<string, double> holdings, Findings findings)
    {
        CheckSize();
        foreach (var limit in AbsentColumns.LimitsOff(ColumnsOf(market)))
        {
            Fix(limit.Name, Setting.Off);
        }

        FillInPeriodsPerYear(market);
        DropRepeatedPoints(findings);
        var plan = new StudyPlan
        {
            Name = Name,
            DataHash = "",
            PeriodCount = market.PeriodCount,
            Settings = Settings,
            Axes = [.. Axes],
            Seeds = Seeds,
            Sample = Sample,
            SampleSeed = SampleSeed,
            Holdings = new(holdings),
            DataWarnings = market.Source?.Warnings is [_, ..] warnings ? DataSets.QualityFile.Digest(warnings) : null,
        }.UnderDefaults(new StrategySettings(), DefaultBudgets.Current);
        var (sweep, columns) = (new Sweep(plan), new ColumnBinder(market, ..^1, findings));
        StudyNotices.Add(Enumerable.Range(0, sweep.ConfigurationCount).Select(sweep.Configuration).Select(Checked), Seeds.Count, findings);
        market = columns.Bound();
        return (new Sweep(plan with { DataHash = MarketCodec.HashOf(market) }), market);

        StrategySettings Checked(StrategySettings settings)
        {
            Check(settings, columns);
            return settings;
        }
    }

    /// <summary>The optional columns that all of its configurations have.</summary>
    public MarketColumns ColumnsOf(Market market)
    {
        var givers = Axes.Find(axis => axis.Gives(Benchmark.Choice.Name))?.Points ?? [[]];
        var kinds = givers.Select(point => market.Columns.For(new StrategySettings().Apply(Settings).Apply(point))).Distinct().ToList();
        return kinds is [var only] ? only : throw new InputException(
            $"the universe has no {CrossSection.BenchmarkColumn} column, so every point must name another benchmark, or cash.").At(Places[Benchmark.Choice.Name]);
    }

    // Points that give different settings can still come to the same values.
    private void DropRepeatedPoints(Findings findings)
    {
        var fixedOnes = new StrategySettings().Apply(Settings);
        foreach (var (number, axis) in Axes.Index().Where(each => each.Item.IsRagged()).ToList())
        {
            Axes[number] = axis with { Points = [.. axis.Points.DistinctBy(point => fixedOnes.Apply(point))] };
            foreach (var repeat in axis.Points.Except(Axes[number].Points))
            {
                findings.Notice($"The point {{{repeat}}} of {Text.Quote(axis.Name)} comes to the same as an earlier one, and is left out.");
            }
        }
    }

    private void FillInPeriodsPerYear(Market market)
    {
        const string Key = "periods_per_year";
        var points = Axes.Find(axis => axis.Gives(Key))?.Points ?? [Settings];
        try
        {
            foreach (var values in points.Select(point => point.ContainsKey(Key) ? point : Settings))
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
