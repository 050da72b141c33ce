using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>A study as the user gave it, in a file and in arguments, before it meets its data.</summary>
internal sealed class StudyDraft
{
    public string Name { get; set; } = "study";

    public About About { get; set; } = new();

    public string? Project { get; set; }

    public string? DataFolder { get; set; }

    public string? HoldingsPath { get; set; }

    public ReadingOptions Reading { get; set; } = ReadingOptions.Default;

    public SettingValues Settings { get; } = [];

    public List<Axis> Axes { get; } = [];

    /// <summary>Each with where it was given.</summary>
    public List<(Stress Stress, string Place)> Stresses { get; } = [];

    /// <summary>The names of further ones, whose settings follow from the study's.</summary>
    public IReadOnlyList<string> StandardStresses { get; set; } = [];

    public SeedList Seeds { get; set; } = new(1);

    public int? Sample { get; set; }

    public long SampleSeed { get; set; } = 1;

    public DateOnly? HoldOut { get; set; }

    public RankBy RankBy { get; set; }

    /// <summary>What the folders on a data axis are relative to.</summary>
    public string Home { get; init; } = "";

    /// <summary>Where each setting was given, for messages.</summary>
    public Dictionary<string, string> Places { get; } = [];

    /// <summary>A study written on Windows has backslashes.</summary>
    public string Beside(string path) => Path.Combine(Home, path.Replace('\\', '/'));

    /// <summary>The points of its data axis, or else the empty name.</summary>
    public List<string> DataNames() => Axes.Find(axis => axis.Gives(RunSettings.Data.Name)) switch
    {
        null => [""],
        var axis when DataFolder is null && axis.AlwaysGives(RunSettings.Data.Name) =>
            [.. axis.Points.Select(point => point[RunSettings.Data.Name]).Distinct()],
        _ => throw new InputException("give data either at the top of the study, or in every point of one axis.")
            .At(Places[RunSettings.Data.Name]),
    };

    /// <summary>The data sets that stresses name.</summary>
    public IEnumerable<string> StressDataNames() =>
        Stresses.Select(each => each.Stress.Settings.GetValueOrDefault(RunSettings.Data.Name)).OfType<string>().Distinct();

    public bool HasRandomStress() =>
        StandardStresses.Count > 0 || Stresses.Exists(each => new StrategySettings().Apply(each.Stress.Settings).IsRandom);

    /// <summary>Enough of the plain study that a stress makes of it to check its configurations.</summary>
    public StudyDraft Under(Stress stress, string place)
    {
        var under = new StudyDraft { Name = Name, Home = Home, DataFolder = DataFolder, HoldOut = HoldOut };
        under.Axes.AddRange(Axes);
        foreach (var (name, value) in Settings.Concat(stress.Settings))
        {
            under.Settings[name] = value;
        }

        foreach (var (name, where) in Places.Concat(stress.Settings.Keys.Select(name => KeyValuePair.Create(name, place))))
        {
            under.Places[name] = where;
        }

        return under;
    }

    /// <summary>Refuses what may not be swept, or may not be stressed because it is. It needs no data.</summary>
    public void CheckAxes()
    {
        if (Sweeps(TimingSettings.RandomWindow))
        {
            throw new InputException("random_window cannot be swept, since a ranking needs the same periods. Give each length a stress.")
                .At(Places[TimingSettings.RandomWindow]);
        }

        foreach (var (stress, place) in Stresses)
        {
            if (stress.Settings.Keys.Where(Sweeps).ToList() is [_, ..] swept)
            {
                throw new InputException($"the stress {Text.Quote(stress.Name)} sets {Text.List(swept)}, which the study sweeps. "
                    + "A stress must leave each configuration its own values.").At(place);
            }
        }
    }

    public bool Sweeps(string setting) => Axes.Exists(axis => axis.Gives(setting));

    /// <summary>Null for the generated market.</summary>
    public string? FolderOf(string dataName) => dataName.Length == 0 ? DataFolder : Beside(dataName);

    /// <summary>The last day on which a period may end, on any of these, so that it earns nothing after the hold-out.</summary>
    public DateOnly? LastJudgedDate(IEnumerable<Market> markets) =>
        HoldOut is { } date ? markets.Min(market => TradeDelays.LastEnd(market, date)) : null;

    /// <summary>In place of any data that the study names.</summary>
    public void UseData(string folder)
    {
        DataFolder = folder;
        Unsweep(RunSettings.Data.Name);
    }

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
        Unsweep(name);
    }

    /// <summary>Refuses a study that is too large. It needs no data and expands nothing.</summary>
    public void CheckSize()
    {
        var stresses = Stresses.Count + StandardStresses.Count;
        var scenarios = Math.Min(Sweep.GridSize(Axes), Sample ?? double.PositiveInfinity) * Seeds.Count * (1 + stresses);
        if (scenarios > InputLimits.Scenarios)
        {
            var (counted, fewer) = stresses > 0 ? (" with its stresses", "values, seeds or stresses") : ("", "values or seeds");
            throw new InputException($"The study has {scenarios:N0} scenarios{counted}, and the limit is {InputLimits.Scenarios:N0}. "
                + $"Use fewer {fewer}, or take a sample of the grid with 'sample: N'.");
        }
    }

    /// <summary>The fixed settings with each point of each axis in turn: every value that is given, though not every combination.</summary>
    public List<StrategySettings> Variants()
    {
        var fixedOnes = new StrategySettings().Apply(Settings);
        return Axes.Count == 0 ? [fixedOnes] : [.. Axes.SelectMany(axis => axis.Points).Select(point => fixedOnes.Apply(point))];
    }

    /// <summary>Refuses a configuration whose settings contradict each other or the data, and says where they were given.</summary>
    public void Check(StrategySettings settings, ColumnBinder columns, (Range Decisions, Range Signals) dates)
    {
        if (TermCatalog.Check(settings) is { } found)
        {
            var places = found.Settings.Where(Places.ContainsKey).Select(name => Places[name]).Distinct().ToList();
            var defaults = found.Settings.Where(name => !Places.ContainsKey(name)).Select(name => $" {name} has its default; change it too.");
            var problem = new InputException(found.Message + string.Concat(defaults));
            throw places.Count > 0 ? problem.At(Text.List(places)) : problem;
        }

        var onData = settings.Data.Length > 0 ? $", with data {settings.Data}" : "";
        columns.Add(settings, dates, name => Places.TryGetValue(name, out var place) ? place + onData : FolderOf(settings.Data) ?? Name);
    }

    /// <summary>For a study of one data set. The market that comes back has the columns that it names.</summary>
    public (Sweep Sweep, Market Market) Plan(Market market, IDictionary<string, double> holdings, Findings findings)
    {
        var (sweep, markets) = new StudyPlanner(this, new() { [""] = market }, findings).Plan(holdings);
        return (sweep, markets[sweep.Plan.DataHash]);
    }

    /// <summary>The optional columns that all of its configurations have.</summary>
    public MarketColumns ColumnsOf(Market market)
    {
        var givers = Axes.Find(axis => axis.Gives(Benchmark.Choice.Name))?.Points ?? [[]];
        var kinds = givers.Select(point => market.Columns.For(new StrategySettings().Apply(Settings).Apply(point))).Distinct().ToList();
        return kinds is [var only] ? only : throw new InputException(
            $"the universe has no {CrossSection.BenchmarkColumn} column, so every point must name another benchmark, or cash.").At(Places[Benchmark.Choice.Name]);
    }

    private void Unsweep(string name)
    {
        var remaining =
            Axes.Select(axis =>
                axis with
                {
                    Points = [.. axis.Points.Select(point => new SettingValues(point.Where(pair => pair.Key != name)))
                    .DistinctBy(point => point.ToString())]
                })
            .Where(axis => axis.Points.Any(point => point.Count > 0)).ToList();
        Axes.Clear();
        Axes.AddRange(remaining);
    }
}
