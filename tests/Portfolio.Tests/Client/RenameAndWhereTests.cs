using MiniExcelLibs;
using Parquet.Serialization;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>Each refusal names the flag that reads the file.</summary>
public sealed class RenameAndWhereTests : IDisposable
{
    private readonly PriceBook _book = new(PriceBook.Weekdays(100));

    private Scratch Scratch => _book.Scratch;

    // ODD has bonds too, under another series.
    private List<Quote> Quotes =>
    [
        .. from day in _book.Days
           from asset in PriceBook.Assets.Append("bond")
           select asset == "bond"
               ? new Quote { Tag = Text.Of(day), Papier = "ODD", Serie = "N2", Schluss = 1000 }
               : new Quote { Tag = Text.Of(day), Papier = asset, Serie = asset == "LOW" ? "BE" : "EQ", Schluss = _book.Prices[asset][day] },
    ];

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData("p.csv")]
    [InlineData("days")]
    [InlineData("p.xlsx")]
    [InlineData("p.parquet")]
    public async Task AnExchangesFileIsReadStepByStep(string name)
    {
        var path = await Write(name);
        (await Prepare(path)).FailedWith(2, "--rename");
        string[] names = ["--rename", "Tag=date", "--rename", "papier=ticker", "--rename", "Schluss=close"];
        (await Prepare(path, names)).FailedWith(2, "differ in 'Serie', as 'EQ' and 'N2'. Keep one kind, as with --where \"Serie=EQ\"");
        await AssertClean(path, [.. names, "--where", "Serie=EQ", "--where", "serie=be"]);
        await AssertClean(path, [.. names, "--where", "Serie!=N2", "--where", "Papier!=ZZZ"]);
        (await Prepare(path, [.. names, "--where", "Serie=XX"])).FailedWith(2, "--where \"Serie=XX\"");
    }

    [Theory]
    [InlineData("Adj Close")]
    [InlineData("Close")]
    public async Task ARenamedColumnGoesBeforeAKnownOne(string known)
    {
        var rows = Quotes.Where(quote => quote.Serie != "N2").Select(quote => $"{quote.Tag},{quote.Papier},7,{Text.Of(quote.Schluss)}\n");
        var header = $"Tag,ticker,{known},Mid\n";
        var path = Scratch.Write("p.csv", header + string.Concat(rows.Take(60)) + header + string.Concat(rows.Skip(60)));
        await AssertClean(path, "--rename", "Mid=close", "--rename", "Tag=date");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AFieldIsRenamedForEveryTicker(bool isJoined)
    {
        var columns = PriceBook.Assets.SelectMany(asset => new[] { (Asset: asset, Field: "Schluss"), (Asset: asset, Field: "Umsatz") })
            .ToList();
        string[][] head = isJoined
            ? [["date", .. columns.Select(column => $"{column.Asset}_{column.Field}")]]
            : [["", .. columns.Select(column => column.Field)], ["date", .. columns.Select(column => column.Asset)]];
        var rows = _book.Days.Select(day =>
            columns.Select(column => column.Field == "Schluss" ? _book.Price(column.Asset, day) : "7").Prepend(Text.Of(day)));
        await AssertClean(_book.Write("p.csv", [.. head, .. rows]), "--rename", "Schluss=close");
    }

    [Theory]
    [InlineData("--where", "Serie=EQ", 2, "no table has the column 'Serie'")]
    [InlineData("--rename", "Schluss=close", 0, "changes nothing")]
    [InlineData("--where", "EQ", 2, "COLUMN=VALUE")]
    [InlineData("--rename", "Schluss=", 2, "FROM=TO")]
    public async Task AFlagThatDoesNothingIsNamed(string flag, string value, int code, string words)
    {
        var outcome = await Prepare(_book.Wide(), flag, value);
        Assert.Equal(code, outcome.ExitCode);
        Assert.Contains(words, outcome.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AStudyTakesThemAsKeysOrAsFlags()
    {
        using var bench = await StudyBench.Create(periods: 3);
        var ids = bench.Table("universe").Select(row => row["asset"]).Take(2).ToList();
        bench.Scratch.Write("plain.csv", $"asset,weight\n{ids[0]},1\n");
        var own = bench.Scratch.Write("own.csv", $"Depot,Titel,Anteil\n10.0,{ids[0]},1\n11.0,{ids[1]},1\n");
        const string Names = "data: data\nholdings: own.csv\nrename: [Titel=asset, Anteil=weight]";
        var id = (string)(await bench.Run("", "data: data\nholdings: plain.csv")).Record["id"]!;
        Assert.Equal(id, (string)(await bench.Run("", $"{Names}\nwhere: Depot=10")).Record["id"]!);
        Assert.Equal(id, (string)(await bench.Run("", $"{Names}\nwhere: Depot=11", "--where", "Depot=10")).Record["id"]!);
        (await bench.Try("", $"{Names}\nwhere: [Depot=10, Konto=1]")).Outcome.FailedWith(2, "no table has the column 'Konto'");
        (await Run("rebalance", "--data", bench.Scratch["data"], "--date", "latest", "--holdings", own))
            .FailedWith(2, "It has 'Depot', 'Titel' and 'Anteil'. To read another column as 'asset', add --rename");
    }

    private async Task<string> Write(string name)
    {
        if (name == "p.xlsx")
        {
            await MiniExcel.SaveAsAsync(Scratch[name], Quotes, cancellationToken: Token);
        }
        else if (name == "p.parquet")
        {
            await ParquetSerializer.SerializeAsync(Quotes, Scratch[name], cancellationToken: Token);
        }
        else
        {
            foreach (var file in Quotes.GroupBy(quote => name == "days" ? $"days/{quote.Tag}.csv" : name))
            {
                var rows = file.Select(quote => $"{quote.Tag}, {quote.Papier}, {quote.Serie}, {Text.Of(quote.Schluss)}\n");
                Scratch.Write(file.Key, "Tag, Papier, Serie, Schluss\n" + string.Concat(rows));
            }
        }

        return Scratch[name];
    }

    private Task<Outcome> Prepare(string prices, params string[] flags) =>
        Run(["prepare", "--prices", prices, "--factors", "2", "--out", Scratch["out"], "--overwrite", .. flags]);

    private async Task AssertClean(string path, params string[] flags)
    {
        (await Prepare(_book.Wide())).Succeeded();
        var clean = await File.ReadAllTextAsync(Scratch["out/returns.csv"], Token);
        (await Prepare(path, flags)).Succeeded();
        Assert.Equal(clean, await File.ReadAllTextAsync(Scratch["out/returns.csv"], Token));
    }

    public sealed class Quote
    {
        public string Tag { get; set; } = "";

        public string Papier { get; set; } = "";

        public string Serie { get; set; } = "";

        public double Schluss { get; set; }
    }
}
