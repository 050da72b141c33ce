using Portfolio.Core.Files.DataSets;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Decides which factors the inputs allow, and gives each a name that no column has.</summary>
internal sealed class FactorChoice(Recipe recipe, Sources sources, Findings findings)
{
    private const string AsGroups = ":groups";

    /// <summary>A column of whole numbers with no more distinct values than this share of the assets may hold codes.</summary>
    private const double MostCodes = 0.25;

    private readonly HashSet<string> _taken = [.. recipe.AddedColumns.Select(Text.Normalise)];

    public FactorList Choose(double halfLife)
    {
        List<FactorSet> sets = [Sectors()];
        if ((sources.Caps ?? sources.Benchmark) is null)
        {
            findings.Notice("With no market caps or benchmark weights, the risk model leaves out size, and weights all assets alike.");
        }
        else
        {
            sets.Add(Styles.Size);
        }

        sets.AddRange(Styles.Momentum, Styles.Volatility(halfLife), Styles.MarketSensitivity(halfLife));
        sets.AddRange(recipe.TeamFactors.DistinctBy(Text.Normalise).Select(OfTheTeam).OfType<FactorSet>());
        return new FactorList(sets);
    }

    private static string[] Sorted(IEnumerable<string> labels) =>
        [.. labels.Where(label => label.Length > 0).Distinct().Order(StringComparer.Ordinal)];

    private static string LabelOf(double code) => double.IsNaN(code) ? "" : Text.Of(code);

    private FactorSet Sectors()
    {
        if (sources.Sectors is null)
        {
            findings.Notice(
                "With no sector column in --assets, the risk model leaves out sectors, and has the factor 'market' in their place.");
            return FactorSet.Groups(["market"], ["all"], known => known.Ids.Select(_ => "all"));
        }

        return Groups("sector", Sorted(sources.AssetIds.Select(sources.SectorOf)), known => known.Ids.Select(sources.SectorOf));
    }

    // The ratings A+ and A- keep their signs. A setting that names either exactly gets it, and a loose name is refused.
    private FactorSet Groups(string column, string[] labels, Func<KnownData, IEnumerable<string>> labelsOn)
    {
        var names = new List<string>();
        foreach (var label in labels)
        {
            names.Add(Unused($"{column}_{(label.Any(char.IsLetterOrDigit) ? label : "blank")}", names));
        }

        _taken.UnionWith(names.Select(Text.Normalise));
        return FactorSet.Groups([.. names], labels, labelsOn);
    }

    private FactorSet Style(string column, Func<KnownData, double[]> valuesOn)
    {
        var name = Unused($"{column}_factor", []);
        _taken.Add(Text.Normalise(name));
        return FactorSet.Style(name, valuesOn);
    }

    private string Unused(string wanted, List<string> siblings)
    {
        var name = wanted = wanted[..Math.Min(wanted.Length, InputLimits.IdLength - 10)];
        for (var number = 2; _taken.Contains(Text.Normalise(name)) || siblings.Contains(name); number++)
        {
            name = $"{wanted}_{number}";
        }

        if (name != wanted)
        {
            findings.Notice($"The name {Text.Quote(wanted)} is taken, so that factor is called {Text.Quote(name)}.");
        }

        return name;
    }

    private FactorSet? OfTheTeam(string argument)
    {
        var asGroups = argument.EndsWith(AsGroups, StringComparison.OrdinalIgnoreCase);
        var name = (asGroups ? argument[..^AsGroups.Length] : argument).Trim();
        bool IsIt(string other) => Text.Normalise(other) == Text.Normalise(name);
        if (IsIt(Schemas.Sector.Name) && sources.Sectors is not null)
        {
            findings.Notice($"--factor {argument} changes nothing, since the sectors are factors already.");
            return null;
        }

        if (sources.Columns.Concat(sources.Scores).FirstOrDefault(column => IsIt(column.Name)) is ({ } own, { } panel))
        {
            var values = panel.ByAsset.Values.SelectMany(series => series.Values);
            return OfNumbers(own, asGroups, values, known => known.Column(panel)) with { Panel = panel };
        }

        if (recipe.Signals.FirstOrDefault(signal => IsIt(signal.Name)) is ({ } named, { } signal) && !asGroups)
        {
            return Style(named, signal.On);
        }

        var further = sources.Facts?.Table.Loose.Select(column => column.Name).ToList() ?? [];
        return further.Find(IsIt) is { } fact ? OfFact(fact, asGroups) : throw new InputException(
            $"--factor names {Text.Quote(name)}, which is no further column of --assets, and no --column, --scores or --signal. "
            + Text.Suggest(name, [.. further, .. recipe.AddedColumns]));
    }

    private FactorSet OfFact(string name, bool asGroups)
    {
        var facts = sources.Facts!;
        int[] rows = [.. sources.AssetIds.Select(id => facts.RowOf.GetValueOrDefault(id, -1))];
        var (numbers, groups) = new FurtherColumns(facts.Table, () => [rows]).Loose()[name].Value.ByDate[0];
        if (groups is null)
        {
            return OfNumbers(name, asGroups, numbers![..rows.Length], known => [.. known.Universe.Select(each => numbers[each.Asset])]);
        }

        return Groups(name, Sorted(groups.Names), known => known.Universe.Select(each => groups.Names[groups.GroupOf[each.Asset]]));
    }

    private FactorSet OfNumbers(string name, bool asGroups, IEnumerable<double> all, Func<KnownData, double[]> valuesOn)
    {
        var distinct = all.Where(double.IsFinite).Distinct().Take(InputLimits.Factors + 1).ToList();
        if (asGroups)
        {
            return Groups(name, Sorted(distinct.Select(LabelOf)), known => valuesOn(known).Select(LabelOf));
        }

        if (distinct.Count > 2 && distinct.Count <= MostCodes * sources.AssetIds.Length && distinct.TrueForAll(double.IsInteger))
        {
            findings.Notice($"--factor {name} is taken as an amount. If its numbers are codes, write --factor {name}{AsGroups}.");
        }

        return Style(name, valuesOn);
    }
}
