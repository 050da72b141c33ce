using System.Buffers;
using MathNet.Numerics.Statistics;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Doubts a wide table of prices whose names pair every stem with every one of a few words, as fields of unknown names do.</summary>
internal static class NameGrid
{
    private const int LeastStems = 3;

    /// <summary>A day's open, high, low and close are this near each other.</summary>
    private const double Alike = 1.05;

    /// <summary>A volume or a market cap is this far from a price.</summary>
    private const double FarApart = 100;

    private static readonly SearchValues<char> Separators = SearchValues.Create(" _.-|:([");

    /// <summary>Refuses it when its values look like fields too. Indices by sector and region have such names.</summary>
    public static void Check(Table table, Findings findings)
    {
        var names = Array.ConvertAll(table.OtherPositions, position => table.Header.Cells[position]);
        if ((GridOf(names, wordIsLast: true) ?? GridOf(names, wordIsLast: false)) is not { } grid)
        {
            return;
        }

        var levels = table.OtherPositions.Select(position => table.NumbersAt(position).ToArray().Where(double.IsFinite).Median()).ToArray();
        var spreads = grid.Index().GroupBy(name => name.Item.Stem, name => levels[name.Index]).Select(stem => stem.Max() / stem.Min());
        var words = Text.Sample([.. grid.Select(name => Text.Quote(name.Word)).Distinct()]);
        var fact = $"{table.Path}: every name such as {Text.Quote(grid[0].Stem)} comes with each of {words}";
        if (spreads.Median() is < Alike or > FarApart)
        {
            throw new InputException($"{fact}, which look like fields whose names are not known. Call the price 'adj close' or 'close'.");
        }

        findings.Notice($"{fact}. Each column is taken to be an asset. If those are fields, call the price 'adj close' or 'close'.");
    }

    private static (string Stem, string Word)[]? GridOf(string[] names, bool wordIsLast)
    {
        var parts = Array.ConvertAll(names, name => Split(name, wordIsLast));
        var (stems, words) = (parts.DistinctBy(part => part.Stem).Count(), parts.DistinctBy(part => part.Word).Count());
        return stems >= LeastStems && words > 1 && stems * words == names.Length ? parts : null;
    }

    private static (string Stem, string Word) Split(string name, bool wordIsLast) =>
        (wordIsLast ? name.AsSpan().LastIndexOfAny(Separators) : name.AsSpan().IndexOfAny(Separators)) switch
        {
            < 0 => (name, ""),
            var at => wordIsLast ? (name[..at], name[(at + 1)..].TrimEnd(')', ']')) : (name[(at + 1)..], name[..at]),
        };
}
