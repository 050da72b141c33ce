using Portfolio.Core.Backtests;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>Consecutive periods, encoded. The weights are null when they were not asked for.</summary>
[GenerateSerializer]
[Immutable]
[Alias("period-page")]
internal sealed record PeriodPage([property: Id(0)] byte[] Figures, [property: Id(1)] byte[]? Weights) : IVersioned
{
    public const string Kind = "period-page";
    public const int Size = 256;

    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    public static string KeyOf(string scenarioId, int number) => $"{Kind}/{scenarioId}/{number}";

    public static PeriodPage Of(IReadOnlyList<PeriodResult> periods) => new(ResultCodec.WriteFigures(periods), ResultCodec.WriteWeights(periods));

    public void ReadThrough() => ArgumentOutOfRangeException.ThrowIfNotEqual(Decode().Length, Size);

    public PeriodResult[] Decode() => ResultCodec.ReadPeriods(Figures, Weights);
}
