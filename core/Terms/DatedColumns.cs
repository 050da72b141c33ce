using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>One date's columns as a configuration sees them, with its values in their empty cells.</summary>
/// <remarks><see cref="ColumnBinder"/> has made sure that each is there, and of the kind that is asked for.</remarks>
internal sealed record DatedColumns(CrossSection Section, StrategySettings Settings)
{
    /// <summary>Whether a label sets a flag; null when it is no word for either.</summary>
    public static bool? IsSet(string label) => NumberText.IsBlank(label) ? false
        : FlagText.Read(label) ?? (NumberText.Read(label, DecimalMark.Point) is { } number ? number != 0 : null);

    /// <summary>The ways to read a name as COLUMN.LABEL, shortest column first.</summary>
    public static IEnumerable<(string Column, string Label)> Splits(string name) =>
        Enumerable.Range(0, name.Length).Where(at => name[at] == '.').Select(at => (name[..at], name[(at + 1)..]));

    public Column Filled(string name)
    {
        var (column, (number, word)) = (Section.Column(name)!, Fills.For(name, Settings));
        if ((number, word) is (null, null) || column.FirstEmpty() < 0)
        {
            return column;
        }

        return column.Groups is var (names, groupOf)
            ? new(null, Grouping.Of(Array.ConvertAll(groupOf, group => names[group].Length > 0 ? names[group] : word ?? Text.Of(number))))
            : new(Array.ConvertAll(column.Numbers!, value => double.IsNaN(value) ? number!.Value : value));
    }

    /// <summary>Padded, with NaN where a cell is still empty.</summary>
    public double[] Numbers(string name) => Filled(name).Numbers!;

    /// <summary>What a limit on a sum is about: numbers, groups, or 1 for the members of the one group that it names.</summary>
    public Column Summand(string name)
    {
        if (Section.Column(name) is not null)
        {
            return Filled(name);
        }

        var (column, label) = Splits(name).First(split => Section.Column(split.Column) is not null);
        var (numbers, groups) = Filled(column);
        var code = groups is null ? NumberText.Read(label, DecimalMark.Point) : null;
        return new(ByAsset(asset => (groups is null ? numbers![asset] == code : groups.Names[groups.GroupOf[asset]] == label) ? 1 : 0));
    }

    /// <summary>1 where a flag is set, else 0.</summary>
    public double[] Flags(string name)
    {
        var (numbers, groups) = Filled(name);
        var isSet = Array.ConvertAll(groups?.Names ?? [], label => IsSet(label) == true);
        return ByAsset(asset => (groups is null ? numbers![asset] is < 0 or > 0 : isSet[groups.GroupOf[asset]]) ? 1 : 0);
    }

    /// <summary>A setting that takes a number or a column, for each asset. Null when it is off.</summary>
    /// <param name="setting">The setting.</param>
    /// <param name="whereEmpty">For an empty cell.</param>
    public double[]? EachAsset(TermSetting setting, double whereEmpty)
    {
        var (number, word) = setting.In(Settings);
        var cells = word is null ? null : Numbers(word);
        return cells is not null ? ByAsset(asset => double.IsNaN(cells[asset]) ? whereEmpty : cells[asset])
            : number is { } value ? ByAsset(_ => value)
            : null;
    }

    /// <summary>Padded with zeros.</summary>
    public double[] ByAsset(Func<int, double> value)
    {
        var values = new double[Section.Width];
        for (var asset = 0; asset < Section.Count; asset++)
        {
            values[asset] = value(asset);
        }

        return values;
    }
}
