using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Settings;

namespace Portfolio.Tests.Core.Files;

public sealed class HoldingsFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("asset,weight\nA,0.6\nB,0.3\nCASH,0.1\n")]
    [InlineData("asset,weight\nA,60\nB,30\n$Cash,4\nUSD,6\nTotal,100\n")]
    [InlineData("Ticker,Weight (%)\nA,60\nB,30\n")]
    [InlineData("Ticker,Weight (%)\nA,60%\nB,30%\nTOTAL,90%\n")]
    [InlineData("Ticker;% of Account;Market Value\nA;60,0;1\nB;30,0;1\nCash & Cash Investments;10,0;1\n")]
    [InlineData("Symbol,Market Value\nA,\"$60,000.00\"\nB,\"$30,000.00\"\n"
        + "Total equities,\"$90,000.00\"\nCash,\"$10,000.00\"\nAccount Total,\"$100,000.00\"\n")]
    [InlineData("Symbol,Description,Security Type,Value\nA,Alpha,Equity,6\nB,Beta,Equity,3\n"
        + "SPAXX,Fund,Money Market,2\n,Cash,,-1\n,Total,,10\n\nPrices are as of the close.\n")]
    [InlineData("Symbol,Market Value (EUR)\nA,60\nB,30\nNet Cash,4\nSEK,6\nTOTAL (EUR),100\n")]
    [InlineData("Symbol,Market Value\nA,60\nB,30\nTotal Cash,10\n")]
    [InlineData("Symbol,Market Value\nA,60\nB,30\nSPAXX**,10\nGesamt,100\n")]
    [InlineData("Symbol,Market Value\nA,60\nB,30\nCUR:USD,10\n,100\n")]
    public void CashAndTotalsAreNoStocks(string text) => Assert.Equal([new("A", 0.6), new("B", 0.3)], Read(text).ToList());

    [Fact]
    public void ATickerThatLooksLikeCashIsAStock() => Assert.Equal(["A", "CASH"], Read("asset,weight\nA,0.6\nCASH,0.4\n", "CASH").Keys);

    [Theory]
    [InlineData("Symbol,Market Value\nA,60\nB,30\nTotal,100\n", "Add what is missing")]
    [InlineData("Symbol,Market Value\nA,60\nB,-30\n", "Add a line for cash")]
    [InlineData("asset,weight\nA,0.6\nCASH,0.1\n", "with its cash, the weights sum to 0.7")]
    [InlineData("asset,weight\nA,0.6\nB\n", "line 3: weight is empty")]
    [InlineData("asset,weight\nA,0.6\nA,0.4\n", "already on line 2")]
    [InlineData("Symbol,Amount,Price\nA,60,2\n", "no column 'weight'")]
    [InlineData("Symbol,Quantity\nA,60\n", "no column 'weight'")]
    public void WhatDoesNotAddUpIsRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    private SortedDictionary<string, double> Read(string text, string? ticker = null) =>
        HoldingsFile.Read(_scratch.Write("h.csv", text), id => id is "A" or "B" || id == ticker,
            [new StrategySettings()], ReadingOptions.Default, new Findings());
}
