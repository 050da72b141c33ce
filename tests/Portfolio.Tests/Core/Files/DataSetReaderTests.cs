using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Tests.Core.Optimisation;

namespace Portfolio.Tests.Core.Files;

public sealed class DataSetReaderTests : IDisposable
{
    private const string Universe = "date,asset,sector,alpha,benchmark_weight\n2024-01-03,A,Energy,0.01,0.6\n2024-01-03,B,Energy,0.02,0.4\n2024-01-31,A,Energy,0.01,0.5\n2024-01-31,B,Energy,0,0.5\n";
    private const string Returns = "date,asset,return\n2024-01-31,A,0.05\n2024-01-31,B,-0.02\n";
    private const string Exposures = "date,asset,specific_variance,m,s\n2024-01-03,A,0.04,1,2\n2024-01-03,B,0.05,1,-1\n2024-01-31,A,0.04,0.1,0\n2024-01-31,B,0.05,0.2,0\n";
    private const string Covariance = "row,column,value\nA,A,0.04\nA,B,0.01\nB,B,0.09\n";

    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWrittenOrStoredMarketIsTheSameMarket(bool asFullMatrices)
    {
        var market = MarketGenerator.Generate(new MarketRecipe(45, 30));
        market = asFullMatrices ? market.AsFullMatrices() : market;
        DataSetWriter.Write(market, MarketGenerator.FactorNames, _scratch.Root, overwrite: false);
        Assert.All([Read()!, MarketCodec.Read(new(MarketCodec.Chunks(market, size: 1000)))], copy => Assert.Equal(MarketCodec.HashOf(market), MarketCodec.HashOf(copy)));
        Assert.Empty(_findings.Notices);
    }

    [Fact]
    public void FactorCovarianceIsApplied()
    {
        Write(("factor_covariance.csv", "date,row,column,value\n2024-01-03,m,m,0.04\n2024-01-03,s,m,0.01\n2024-01-03,s,s,0.02\n2024-01-31,m,m,1\n2024-01-31,s,s,1\n"));
        var section = Read()!.Sections[0];
        Assert.Equal(0.04 + 0.04 + 0.08 + 0.04, Definitions.CovarianceOf(section, 0, 0), 1e-15);
        Assert.Equal(0.04 + 0.01 - 0.04, Definitions.CovarianceOf(section, 0, 1), 1e-15);
    }

    [Fact]
    public void EveryProblemIsFoundAtOnceWithItsLine()
    {
        Write(
            ("universe.csv", Universe.Replace("0.02,0.4", "inf,-0.4", StringComparison.Ordinal) + "2024-01-03,A,Energy,0,0\n2024-01-31,C,Energy,0,0\n"),
            ("returns.csv", Returns.Replace("0.05", "-1.5", StringComparison.Ordinal) + "2024-01-15,A,0\n"),
            ("exposures.csv", Exposures.Replace("B,0.05,0.2", "B,-0.05,0.2", StringComparison.Ordinal)));
        Assert.Null(Read());
        AssertSays(
            _findings.Errors, "universe.csv, line 3: alpha is 'inf'", "universe.csv, line 3: benchmark_weight is -0.4", "universe.csv, line 6: 'A' on 2024-01-03 is already on line 2",
            "universe.csv, line 7: 'C' has no risk data", "--missing-risk exclude", "returns.csv, line 2: return is -1.5", "returns.csv, line 4: no period ends on 2024-01-15", "exposures.csv, line 5: specific_variance");
    }

    [Theory]
    [InlineData("60", "40", "read as percents")]
    [InlineData("0.606", "0.404", "sum to 1.01")]
    public void BenchmarkWeightsAreScaledWithANotice(string first, string second, string notice)
    {
        Write(("universe.csv", Universe.Replace("0.6\n", first + "\n", StringComparison.Ordinal).Replace("0.4\n", second + "\n", StringComparison.Ordinal)));
        Assert.Equal(0.6, Read()!.Sections[0].Benchmark[0], 1e-15);
        AssertSays(_findings.Notices, notice);
    }

    [Fact]
    public void OddScalesMissingReturnsAndSpellingsGetNotices()
    {
        Write(("universe.csv", Universe.Replace("B,Energy,0.02", "B,ENERGY.,0.02", StringComparison.Ordinal)), ("returns.csv", "date,asset,return\n2024-01-31,A,5.2\n"));
        WriteMatrices("row,column,value\nA,A,0.0001\nB,B,0.0002\n");
        Assert.Equal(["Energy"], Read()!.Sections[0].Sectors.Names);
        AssertSays(_findings.Notices, "look like percents", "does not look annualised", "no return for 'B' on 2024-01-31", "'ENERGY.' is taken to be 'Energy'");
    }

    [Fact]
    public void ADateWithNoBenchmarkIsRefused()
    {
        Write(("universe.csv", Universe.Replace("0.5\n", "0\n", StringComparison.Ordinal)));
        Assert.Null(Read());
        AssertSays(_findings.Errors, "line 4: the benchmark weights of 2024-01-31 sum to 0");
    }

    [Fact]
    public void AFactorWithNoExposuresGetsANotice()
    {
        Write(("factor_covariance.csv", "date,row,column,value\n2024-01-03,m,m,1\n2024-01-03,s,s,1\n2024-01-03,oil,oil,1\n2024-01-31,m,m,1\n2024-01-31,s,s,1\n"));
        Assert.NotNull(Read());
        AssertSays(_findings.Notices, "no column for 'oil'");
    }

    [Theory]
    [InlineData(1, 0, "come to 365 a year, but annual figures take 252")]
    [InlineData(28, 280, "come to 10.4 a year, but annual figures take 13")]
    public void DatesThatDoNotFillTheirYearsGetANotice(int spacing, int hole, string notice)
    {
        var dates = Enumerable.Range(0, 41).Select(i => new DateOnly(2024, 1, 1).AddDays((i * spacing) + (i > 20 ? hole : 0))).ToList();
        static string Rows(IEnumerable<DateOnly> dates) => string.Concat(dates.Select(date => $"{date:O},A,0.04\n"));
        Write(("universe.csv", "date,asset,alpha\n" + Rows(dates)), ("returns.csv", "date,asset,return\n" + Rows(dates.Skip(1))), ("exposures.csv", "date,asset,specific_variance\n" + Rows(dates)));
        Assert.NotNull(Read());
        AssertSays(_findings.Notices, notice);
    }

    [Fact]
    public void ASlightlyIndefiniteCovarianceIsRepaired()
    {
        Write();
        WriteMatrices("row,column,value\nA,A,0.04\nA,B,0.0401\nB,B,0.04\n");
        var section = Read()!.Sections[0];
        Assert.All([(0, 0), (0, 1), (1, 1)], entry => Assert.Equal(0.04005, Definitions.CovarianceOf(section, entry.Item1, entry.Item2), 1e-15));
        AssertSays(_findings.Notices, "least eigenvalue is -0.0001");
    }

    [Theory]
    [InlineData("row,column,value\nA,A,0.04\nA,B,0.08\nB,B,0.04\n", "far from positive semidefinite")]
    [InlineData("row,column,value\nA,A,0.04\nA,B,0.01\nB,A,0.02\nB,B,0.04\n", "line 4: the entry for 'B' and 'A' differs from its mirror image on line 3")]
    [InlineData("row,column,value\nA,A,0.04\nA,B,0.01\nA,B,0.01\nB,B,0.04\n", "line 4: the entry for 'A' and 'B' is already on line 3")]
    [InlineData("row,column,value\nA,A,-0.04\nA,B,0.01\nB,B,0.04\n", "line 2: the variance of 'A' is negative")]
    [InlineData("row,column,value\nA,A,0.04\nA,B,0.01\n", "the entry for 'B' and 'B' is missing")]
    public void ABadMatrixIsRefused(string matrix, string error)
    {
        Write();
        WriteMatrices(matrix);
        Assert.Null(Read());
        AssertSays(_findings.Errors, error);
    }

    [Fact]
    public void TheCompetitionsLayoutIsReadWithItsQuirks()
    {
        _scratch.Write("Timeseries_data_SP500.txt", "DATE\tSEDOL\tSECTOR\tBETA\tALPHA_SCORE\tNAME\tBENCH_WEIGHT\tMCAP_Q\n"
            + "01/03/2007\t0046251\tIT\t1.1\t1.2e-05\tA, Inc.\t0.5\t1\n01/03/2007\t2046251\tIT\t0.9\t-1e-05\tB\t0.3\t2\n01/03/2007\tB01\tIT\t1\t0\tC\t0.2\t3\n02/01/2007\t0046251\tIT\t1\t0\tA\t1\t1\n");
        _scratch.Write("results_template.csv", "DATE,SEDOL,WEIGHTS,FOUR_WEEKLY_RETURN\n01/03/2007,0046251,0,\n02/01/2007,0046251,0,0.03\n");
        Array.ForEach(["2007-01-03", "2007-02-01"], date => _scratch.Write($"Riskmodels/cov_mat_{date}.csv", "ROW_INDEX,COLUMN_INDEX,VALUE\n0046251,0046251,0.04\n0046251,2046251,0.01\n2046251,2046251,0.09\n"));
        var market = Read()!;
        Assert.Equal([new DateOnly(2007, 1, 3), new DateOnly(2007, 2, 1)], market.Sections.Select(section => section.Date));
        Assert.Equal([("0046251", 0.625, 0.03), ("2046251", 0.375, double.NaN)], market.Sections[0].Assets.Select((asset, i) => (market.AssetIds[asset], Math.Round(market.Sections[0].Benchmark[i], 12), market.Returns[0][i])));
        AssertSays(_findings.Notices, "'B01' has no risk data", "no return for '2046251'");
    }

    private static void AssertSays(IReadOnlyList<string> messages, params string[] parts) => Assert.All(parts, part => Assert.Contains(part, string.Join('\n', messages), StringComparison.Ordinal));

    private Market? Read() => DataSetReader.Read(_scratch.Root, ReadingOptions.Default, _findings);

    private void Write(params (string Name, string Text)[] changes) =>
        Array.ForEach([("universe.csv", Universe), ("returns.csv", Returns), ("exposures.csv", Exposures), .. changes], ((string Name, string Text) file) => _scratch.Write(file.Name, file.Text));

    private void WriteMatrices(string first)
    {
        File.Delete(_scratch["exposures.csv"]);
        _scratch.Write("covariance/2024-01-03.csv", first);
        _scratch.Write("covariance/2024-01-31.csv", first.Contains("0.0001", StringComparison.Ordinal) ? first : Covariance);
    }
}
