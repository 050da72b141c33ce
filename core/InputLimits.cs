namespace Portfolio.Core;

/// <summary>Sizes past which input is refused before it can exhaust time or memory. docs/data.md lists them.</summary>
internal static class InputLimits
{
    public const int AssetsOnADate = 20_000;
    public const int AssetsInAll = 50_000;
    public const int Dates = 10_000;
    public const int PriceDates = 40_000;
    public const int Factors = 500;
    public const int Groups = 500;
    public const int FullCovarianceAssets = 5_000;
    public const int LineLength = 2_000_000;
    public const int IdLength = 256;
    public const long UnpackedBytes = 8L << 30;
    public const int UnpackedRatio = 200;
    public const int UnpackedBytesAtAnyRatio = 64 << 20;
    public const int StudyFileBytes = 1 << 20;
    public const int StudyNesting = 16;
    public const int StudyNodes = 200_000;
    public const int Seeds = 50_000;
    public const int Stresses = 100;
    public const int Scenarios = 2_000_000;
}
