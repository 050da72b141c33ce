using nietras.SeparatedValues;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Files;

/// <summary>Loading with every check, on one thread, against Sep merely parsing the same numbers.</summary>
internal static class LoadingSuite
{
    public static void Run()
    {
        using var scratch = new Scratch();
        var full = SharedData.Sp500.AsFullMatrices();
        var (all, tenth) = (Write(full, scratch["all"]), Write(full with { Sections = full.Sections[..13], Returns = full.Returns[..12] }, scratch["tenth"]));
        var (wide, narrow) = (Write(MarketGenerator.Generate(new(5_000, 130)), scratch["wide"]), Write(MarketGenerator.Generate(new(500, 130)), scratch["narrow"]));
        var matrices = Directory.GetFiles(Path.Combine(all, "covariance"));
        Measure.WarmUp(() => (_, _, _) = (Load(tenth), Load(narrow), Parse(matrices[0])));
        double parsing = Measure.MedianSeconds(() => Array.ForEach(matrices, path => Parse(path)), repeats: 5), loading = Seconds(all);
        Measure.Header("Work", "Seconds", "Ratio");
        Measure.Row($"Sep, {matrices.Length} matrices of {matrices.Sum(path => new FileInfo(path).Length) / 1e6:F0} MB", $"{parsing:F2}", "");
        Measure.Row("Loading them", $"{loading:F2}", $"{parsing / loading:F2} of Sep's speed");
        Measure.Row("Loading them on every core", $"{Measure.MedianSeconds(() => Load(all, threads: null), repeats: 5):F2}", "");
        Measure.Row("131 matrices against 13", "", $"{loading / Seconds(tenth):F1}×");
        Measure.Row("5,000 assets in factor form against 500", "", $"{Seconds(wide) / Seconds(narrow):F1}×");
    }

    private static string Write(Market market, string folder)
    {
        DataSetWriter.Write(market, MarketGenerator.FactorNames, folder, overwrite: false);
        return folder;
    }

    private static double Seconds(string folder) => Measure.MedianSeconds(() => Load(folder), repeats: 5);

    private static Market Load(string folder, int? threads = 1) =>
        DataSetReader.Read(folder, ReadingOptions.Default, new Findings(), threads) ?? throw new InvalidOperationException($"{folder} has errors.");

    private static double Parse(string path)
    {
        using var reader = Sep.New(',').Reader().FromFile(path);
        var sum = 0.0;
        foreach (var row in reader)
        {
            sum += row[2].Parse<double>();
        }

        return sum;
    }
}
