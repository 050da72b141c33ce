using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Storage;

/// <summary>Results as stored and sent. Weights are apart from the figures, since they are most of the bytes and seldom read.</summary>
internal static class ResultCodec
{
    // The bits of the byte that says which optional figures follow.
    private const int HasCashReturn = 1;
    private const int HasFundSize = 2;

    public static byte[] WriteFigures(IReadOnlyList<PeriodResult> periods) => StoredFormat.Write(writer => writer.WriteList(periods, period =>
    {
        writer.Write((byte)period.Status);
        writer.WriteOptional(period.LowerBound);
        writer.WriteNumbers([period.Objective, period.Turnover, period.GrossReturn, period.NetReturn, period.BenchmarkReturn, period.TrackingError, period.ActiveShare]);
        writer.Write7BitEncodedInt(period.Names);
        writer.Write7BitEncodedInt(period.Iterations);
        writer.Write(period.Note);
        writer.WriteNumbers([period.Cost, period.Cash, period.Short]);
        writer.Write((byte)((period.CashReturn is null ? 0 : HasCashReturn) | (period.FundSize is null ? 0 : HasFundSize)));
        writer.WriteNumbers(period.CashReturn is { } earned ? [earned] : []);
        writer.WriteNumbers(period.FundSize is { } size ? [size] : []);
    }));

    // Sized beforehand, since a buffer that doubles its way to ten years of weights ends on the large object heap.
    public static byte[] WriteWeights(IReadOnlyList<PeriodResult> periods) => StoredFormat.Write(
        writer => writer.WriteList(periods, period =>
        {
            writer.WriteAscending(period.Portfolio!.Assets);
            writer.WriteNumbers(period.Portfolio.Weights);
        }),
        expectedBytes: periods.Sum(period => 16 + (period.Portfolio!.Assets.Length * (1 + sizeof(double)))));

    public static PeriodResult[] ReadPeriods(byte[] figures, byte[]? weights)
    {
        var portfolios = weights is null ? null : StoredFormat.Read(weights, "weights", reader => reader.ReadList(() => ReadHoldings(reader)));
        var (period, isFormat1, hasOptions, options) = (0, figures[0] == 1, figures[0] >= 3, 0);
        return StoredFormat.Read(figures, "periods", reader => reader.ReadList(() => new PeriodResult
        {
            Status = (RebalanceStatus)reader.ReadByte(),
            LowerBound = reader.ReadOptional(),
            Objective = reader.ReadDouble(),
            Turnover = reader.ReadDouble(),
            GrossReturn = reader.ReadDouble(),
            NetReturn = reader.ReadDouble(),
            BenchmarkReturn = reader.ReadDouble(),
            TrackingError = reader.ReadDouble(),
            ActiveShare = reader.ReadDouble(),
            Names = reader.Read7BitEncodedInt(),
            Iterations = reader.Read7BitEncodedInt(),
            Note = reader.ReadString(),
            Cost = isFormat1 ? 0 : reader.ReadDouble(),
            Cash = isFormat1 ? 0 : reader.ReadDouble(),
            Short = isFormat1 ? 0 : reader.ReadDouble(),
            CashReturn = ((options = hasOptions ? reader.ReadByte() : 0) & HasCashReturn) != 0 ? reader.ReadDouble() : null,
            FundSize = (options & HasFundSize) != 0 ? reader.ReadDouble() : null,
            Portfolio = portfolios?[period++],
        }));
    }

    public static byte[] WriteSummary(BacktestSummary summary) => StoredFormat.Write(writer =>
    {
        Array.ForEach([.. summary.Gross.Values, .. summary.Net.Values, .. summary.Benchmark.Values], writer.WriteOptional);
        writer.Write(summary.MeanTurnover);
        writer.WriteList(summary.StatusCounts, writer.Write7BitEncodedInt);
    });

    public static BacktestSummary ReadSummary(byte[] bytes) => StoredFormat.Read(bytes, "summary", reader =>
        new BacktestSummary(ReadPerformance(reader), ReadPerformance(reader), ReadPerformance(reader), reader.ReadDouble(), reader.ReadList(reader.Read7BitEncodedInt)));

    private static Performance ReadPerformance(BinaryReader reader) => new(
        reader.ReadOptional(), reader.ReadOptional(), reader.ReadOptional(), reader.ReadOptional(), reader.ReadOptional(), reader.ReadOptional(), reader.ReadOptional());

    private static Holdings ReadHoldings(BinaryReader reader)
    {
        var assets = reader.ReadAscending();
        var weights = new double[assets.Length];
        reader.ReadNumbers(weights);
        return new Holdings(assets, weights);
    }
}
