using nietras.SeparatedValues;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Files;

/// <summary>Loading with every check, against Sep merely parsing the same numbers.</summary>
internal static class LoadingSuite
{
    public static void Run()
    {
        using var scratch = new Scratch();
        var full = SharedData.Sp500.AsFullMatrices();
        var (all, tenth) = (Write(full, scratch["all"]), Write(full with { Sections = full.Sections[..13], Returns = full.Returns[..12] }, scratch["tenth"]));
        var (wide, narrow) = (Write(MarketGenerator.Generate(new(5_000, 130)), scratch["wide"]), Write(MarketGenerator.Generate(new(500, 130)), scratch["narrow"]));
        var matrices = Directory.GetFiles(Path.Combine(all, "covariance"));
        var times = Measure.InTurn(
            7, () => Measure.Seconds(() => Array.ForEach(matrices, path => Parse(path))), () => Seconds(all), () => Seconds(all, threads: 1), () => Seconds(tenth), () => Seconds(wide), () => Seconds(narrow));
        Measure.Header("Work", "Seconds", "Ratio");
        Measure.Row($"Sep on one thread, {matrices.Length} matrices of {matrices.Sum(path => new FileInfo(path).Length) / 1e6:F0} MB", $"{times.Median(0):F2}", "");
        Measure.Row("Loading them", $"{times.Median(1):F2}", $"{times.Ratio(0, 1):F2} of Sep's speed");
        Measure.Row("Loading them on one thread", $"{times.Median(2):F2}", $"{times.Ratio(0, 2):F2} of Sep's speed");
        Measure.Row("131 matrices against 13", "", $"{times.Ratio(1, 3):F1}×");
        Measure.Row("5,000 assets in factor form against 500", "", $"{times.Ratio(4, 5):F1}×");
    }

    private static string Write(Market market, string folder)
    {
        DataSetWriter.Write(market, MarketGenerator.FactorNames, folder, overwrite: false);
        return folder;
    }

    private static double Seconds(string folder, int? threads = null)
    {
        // So that no load pays for the garbage of the one before.
        GC.Collect();
        return Measure.Seconds(() => _ = DataSetReader.Read(folder, ReadingOptions.Default, new Findings(), threads: threads) ?? throw new InvalidOperationException($"{folder} has errors."));
    }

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
