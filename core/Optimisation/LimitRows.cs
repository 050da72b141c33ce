using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation;

/// <summary>The limits that tie assets together, each as a range for one activity of w. A limit that is off has an infinite range.</summary>
internal sealed class LimitRows
{
    public const int Budget = 0;
    public const int FirstSector = 1;

    public LimitRows(RebalanceProblem problem)
    {
        var (settings, profile) = (problem.Settings, problem.Section.Profile);
        var sectorCount = settings.MaxSectorActive is null ? 0 : profile.SectorWeights.Length;
        var sizeCount = settings.MaxSizeActive is null ? 0 : profile.SizeWeights.Length;
        FirstSize = FirstSector + sectorCount;
        Beta = FirstSize + sizeCount;
        (Lower, Upper) = (new double[Count], new double[Count]);
        Array.Fill(Lower, double.NegativeInfinity);
        Array.Fill(Upper, double.PositiveInfinity);

        Centre(Budget, 1, 0);
        for (var sector = 0; sector < sectorCount; sector++)
        {
            Centre(FirstSector + sector, profile.SectorWeights[sector], AtLeastRounding(settings.MaxSectorActive, profile.SectorWeights));
        }

        for (var size = 0; size < sizeCount; size++)
        {
            Centre(FirstSize + size, profile.SizeWeights[size], AtLeastRounding(settings.MaxSizeActive, profile.SizeWeights));
        }

        Centre(Beta, profile.Beta, settings.MaxBetaActive);
        Upper[Overlap] = settings.MinActiveShare > 0 ? 1 - settings.MinActiveShare.Value : double.PositiveInfinity;
        Upper[Turnover] = settings.MaxTurnover ?? double.PositiveInfinity;
        (Lower[Names], Upper[Names]) = (problem.MinNames, problem.MaxNames);
        Lower[Risk] = settings.MinTrackingError > 0 ? Square(settings.MinTrackingError.Value) : double.NegativeInfinity;
        Upper[Risk] = Square(settings.MaxTrackingError ?? double.PositiveInfinity);
    }

    public int FirstSize { get; }

    public int Beta { get; }

    /// <summary>Σ min(w, b), which is 1 − active share.</summary>
    public int Overlap => Beta + 1;

    public int Turnover => Beta + 2;

    public int Names => Beta + 3;

    /// <summary>d'Ωd, the square of the tracking error.</summary>
    public int Risk => Beta + 4;

    public int Count => Beta + 5;

    public double[] Lower { get; }

    public double[] Upper { get; }

    public bool HasSectors => FirstSize > FirstSector;

    public bool HasSizes => Beta > FirstSize;

    public double RiskFloor => Lower[Risk];

    public double RiskCap => Upper[Risk];

    public bool IsOn(int row) => double.IsFinite(Lower[row]) || double.IsFinite(Upper[row]);

    /// <summary>The price of a row that does not bind: 0, except that θ is 1.</summary>
    public double RestingPrice(int row) => row == Risk ? 1 : 0;

    /// <summary>The nearest price that leans on no infinite limit.</summary>
    public double Admissible(int row, double price) =>
        double.IsFinite(price > RestingPrice(row) ? Upper[row] : Lower[row]) ? price : RestingPrice(row);

    /// <summary>What the Lagrangian gives back for a row: its price times the limit that the price leans on.</summary>
    public double Rebate(int row, double price)
    {
        var excess = price - RestingPrice(row);
        return excess == 0 ? 0 : excess * (excess > 0 ? Upper[row] : Lower[row]);
    }

    private static double Square(double value) => value * value;

    // A file's benchmark sums to 1 only to its rounding, which neutral groups must share or they would contradict the budget.
    private static double? AtLeastRounding(double? halfWidth, double[] groupWeights) =>
        halfWidth < Limit.Tolerance && Math.Abs(1 - groupWeights.Sum()) / groupWeights.Length is var share and < Limit.Tolerance
            ? Math.Max(halfWidth.Value, share)
            : halfWidth;

    private void Centre(int row, double centre, double? halfWidth)
    {
        if (halfWidth is { } width)
        {
            (Lower[row], Upper[row]) = (centre - width, centre + width);
        }
    }
}
