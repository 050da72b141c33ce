using MathNet.Numerics.LinearAlgebra;
using Portfolio.Core;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

public sealed class NeutraliseTests
{
    [Theory]
    [InlineData("sector")]
    [InlineData("beta")]
    [InlineData("size_quintile+beta+sector")]
    public async Task ItTradesOnTheResidualOfARegression(string names)
    {
        using var bench = await StudyBench.Create(periods: 4);
        var residuals = bench.Table("universe").GroupBy(row => row["date"])
            .SelectMany(date => Residuals([.. date], names.Split('+'))).ToDictionary();
        bench.CopyWith("neutral", "alpha", row => Text.Of(residuals[(row["date"], row["asset"])]));
        var own = (await bench.Run($"neutralise: {names}"))["periods"];
        var given = (await bench.Run("lambda: 5", "data: neutral"))["periods"];
        Assert.Equal(4, own.Count);
        Assert.All(own.Zip(given), pair => Assert.Equal(pair.Second.Number("objective"), pair.First.Number("objective"), 1e-9));
    }

    [Fact]
    public async Task ItCanBeSweptAndAllOfAlphaCanGo()
    {
        using var bench = await StudyBench.Create(periods: 4);
        var factor = bench.Table("exposures")[0].Keys.Last();
        var swept = (await bench.Run("lambda: 5", $"data: data\nsweep: {{neutralise: [off, 'sector, beta', {factor}, alpha]}}"))["summary"];
        Assert.Equal(["", "beta+sector", factor, "alpha"], swept.Select(row => row["neutralise"]));
        Assert.Equal(4, swept.DistinctBy(row => row["net_annual_return"]).Count());
        Assert.Equal((await bench.Run("alpha: off"))["summary"][0]["net_annual_return"], swept[3]["net_annual_return"]);

        (await bench.Try("neutralise: sectr")).Outcome.FailedWith(2, "neutralise names 'sectr'", "Did you mean 'sector'");
        (await bench.Try("neutralise: [sector, beta]")).Outcome.FailedWith(2, "join them with +");
        (await bench.Try("neutralise: sector+")).Outcome.FailedWith(2, "joined by +");
    }

    private static IEnumerable<KeyValuePair<(string, string), double>> Residuals(List<Dictionary<string, string>> rows, string[] names)
    {
        var columns = names.SelectMany(name => name == "beta"
            ? [rows.Select(row => row.Number(name))]
            : rows.Select(row => row[name]).Distinct().Select(label => rows.Select(row => row[name] == label ? 1.0 : 0)));
        var design = Matrix<double>.Build.DenseOfColumns(columns.Append(rows.Select(_ => 1.0)));
        var alpha = Vector<double>.Build.DenseOfEnumerable(rows.Select(row => row.Number("alpha")));
        var residual = alpha - (design * (design.PseudoInverse() * alpha));
        return rows.Select((row, asset) => KeyValuePair.Create((row["date"], row["asset"]), residual[asset]));
    }
}
