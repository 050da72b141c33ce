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

    [Theory]
    [InlineData("Account Number,Investment Name,Symbol,Shares,Share Price,Total Value\n1,a,A,6,10,60\n1,b,B,1,30,30\n1,c,CASH,10,1,10\n"
        + "\nAccount Number,Trade Date,Transaction Type,Symbol,Shares\n1,2024-01-02,Buy,A,6\n")]
    [InlineData("Symbol,Qty,Price Paid,Last Price\nA,6,1,$10.00\nB,2,1,$15.00\nCash,10,,\n")]
    [InlineData("Symbol,Open Date,Market Value\nA,2020-01-02,20\nB,2020-01-02,30\nA,2021-01-04,40\nCash,,10\n")]
    [InlineData("Symbol,Trade Date,Market Value\nA,2020-01-02,20\nB,2020-01-02,30\nA,2021-01-04,40\nCash,,10\n")]
    [InlineData("Symbol,Date Acquired,Weight\nA,2020-01-02,0.2\nB,2020-01-02,0.3\nA,2021-01-04,0.4\nCash,,0.1\n")]
    [InlineData("Account,Symbol,Current Value,Percent Of Account\n1,A,20,100%\n2,A,40,50%\n2,B,30,37.5%\n2,CASH,10,12.5%\n")]
    [InlineData("All accounts\n\nFirst 01\nSymbol,Value,% Of Account\nA,60,100%\nAccount Total,60,--\n"
        + "\nSecond 02\nSymbol,Value,% Of Account\nB,30,75%\nCash,10,25%\nAccount Total,40,--\n")]
    [InlineData("Symbol,Description,Value\nA,a,60\nB,b,30\nCORE**,,4\nQWERT,Federal Money Market Fund,3\nZZZXX,,3\n")]
    [InlineData("Symbol,Currency,Market Value,Market Value (USD)\nA,JPY,9000,60\nB,USD,30,30\nCash,EUR,9,10\n")]
    [InlineData("Symbol,Currency,Market Value,Market Value (Base)\nA,JPY,9000,60\nB,USD,30,30\nCash,EUR,9,10\n")]
    [InlineData("Account,Symbol,Weight,Market Value\n1,A,0.6,600\n2,B,0.3,300\n")]
    [InlineData("Symbol,Type,Shares,Price\nA,Cash,6,10\nB,Cash,3,10\nQWERT,Money Market,4,1\nCASH,,6,0\n")]
    [InlineData("Symbol,Currency,Weight\nA,JPY,0.6\nB,USD,0.3\n")]
    [InlineData("Symbol,Value\nA,US$60.00\nB,USD 30.00\nCash,$10.00\n")]
    [InlineData("Symbol,Weight\n,%\nA,60\nB,30\n")]
    public void ABrokersPositionsAreAddedUp(string text)
    {
        var held = Read(text);
        Assert.Equal(["A", "B"], held.Keys);
        Assert.Equal(0.6, held["A"], 1e-15);
        Assert.Equal(0.3, held["B"], 1e-15);
    }

    [Fact]
    public void ATickerThatLooksLikeCashIsAStock() => Assert.Equal(["A", "CASH"], Read("asset,weight\nA,0.6\nCASH,0.4\n", "CASH").Keys);

    [Theory]
    [InlineData("Symbol,Market Value\nA,60\nB,30\nTotal,100\n", "Add what is missing")]
    [InlineData("Symbol,Market Value\nA,60\nB,-30\n", "Add a line for cash")]
    [InlineData("asset,weight\nA,0.6\nCASH,0.1\n", "with its cash, the weights sum to 0.7")]
    [InlineData("asset,weight\nA,0.6\nB\n", "line 3: weight is empty")]
    [InlineData("asset,weight\nA,0.6\nA,0.4\n", "already on line 2")]
    [InlineData("Symbol,Amount,Price\nA,60,2\n", "no column 'weight'")]
    [InlineData("Symbol,CCY,Value\nA,JPY,9000\nB,USD,30\n", "currencies JPY and USD")]
    [InlineData("Symbol,Value\nA,\u20AC60\nB,\u00A330\n", "currencies EUR and GBP")]
    [InlineData("Symbol,Currency,Shares,Price\nA,CAD,6,$10\nB,USD,3,$10\n", "currencies CAD and USD")]
    [InlineData("date,Symbol,Value\n2024-01-02,A,60\n2024-01-03,A,61\n", "several dates")]
    [InlineData("Symbol,Value\nA,60\nA,20\nA,40\nB,30\nB,30\n", "sum of its lots")]
    [InlineData("Account,Symbol,Weight\n1,A,100%\n2,B,100%\n", "2 accounts")]
    [InlineData("Symbol,Value\nA,60\n\nSymbol,Coupon,Maturity\nB,5,2030\n", "line 4: the file has several tables")]
    [InlineData("Symbol,Security Type,Shares,Price\nA,Equity,6,10\nB,Option,1,2\n", "'B' needs a market value")]
    [InlineData("Symbol,Type,Shares,Price\nA,Stock,6,10\nB,Fixed Income,5000,99.5\n", "'B' needs a market value")]
    [InlineData("Symbol,Shares,Price (GBX)\nA,6,1000\nCash,40,\n", "currencies GBX and GBP")]
    [InlineData("Symbol,Listing Currency,Value\nA,JPY,9000\nB,USD,30\n", "currencies JPY and USD")]
    [InlineData("trade_date,Symbol,Value\n2024-01-02,A,60\n2024-01-03,A,61\n", "several dates")]
    [InlineData("Period,Symbol,Value\nQ1,A,60\nQ2,A,61\n", "several dates")]
    [InlineData("Symbol,Action,Quantity,Price\nA,Buy,6,10\nB,Sell,3,10\n", "'B' is marked 'Sell'")]
    [InlineData("Symbol,Acquired,Value\nA,Various,50\nA,2020-01-02,30\nA,2021-01-04,20\nB,2021-01-04,40\n", "sum of its lots")]
    [InlineData("Level,Symbol,Value\nSUMMARY,A,60\nLOT,A,60\n", "sum of its lots")]
    [InlineData("Symbol,Quantity\nA,60\n", "no column 'weight'")]
    public void WhatDoesNotAddUpIsRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text)).Message, StringComparison.Ordinal);

    private SortedDictionary<string, double> Read(string text, string? ticker = null) =>
        HoldingsFile.Read(_scratch.Write("h.csv", text), id => id is "A" or "B" || id == ticker,
            [new StrategySettings()], ReadingOptions.Default, new Findings());
}
