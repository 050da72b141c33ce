using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Writes a region as a linear programme. Each of its portfolios is a mix of neighbouring corners that scores no more there.</summary>
/// <remarks>
/// After the problem's rows come four for risk, and then the exposures. A tangent is under the risk, and is charged above the floor.
/// Three covers are over it, and must reach the floor.
/// </remarks>
internal sealed class RegionProgram(CornerTable table)
{
    private readonly List<Corner> _corners = [];
    private readonly List<int> _assets = [];
    private double[] _weights = [];
    private Problem _problem = null!;

    public RegionCovers Covers { get; } = new();

    public ReadOnlySpan<Corner> Corners => CollectionsMarshal.AsSpan(_corners);

    public int TangentRow => _problem.Rows.Risk;

    public int WideRow => TangentRow + 1;

    public int NearRow => TangentRow + 2;

    public int SecantRow => TangentRow + 3;

    public int FirstExposureRow => TangentRow + 4;

    public int RowCount => FirstExposureRow + Covers.Secants.Factors.Rows;

    /// <summary>Rows of risk are multiplied by this, to be about as large as the others.</summary>
    public double RiskScale { get; private set; }

    /// <summary>The part of the objective that the programme leaves out.</summary>
    public double Constant => _problem.CostOfNothing + _problem.Rows.RiskFloor;

    /// <summary>The bound on the objective that follows from one on the programme.</summary>
    public double BoundFrom(double own) => own + Constant - (Pricing.RoundingAllowance * Math.Abs(Constant));

    public void Start(Problem problem)
    {
        (_problem, RiskScale) = (problem, 4 / Math.Sqrt(problem.Rows.RiskFloor));
        Covers.Secants.Start(problem);
    }

    public void Write(Region region)
    {
        Covers.Compute(_problem, region);
        ListCorners(region.Slots);
        WriteLimits(region.NameCounts);
        WriteExposures(region.Exposures);
        for (var place = 0; place < region.Slots.Length; place++)
        {
            WriteCostAndRisk(place, region.Slots[place].Asset);
        }

        LimitRisk();
    }

    private void ListCorners(Slot[] slots)
    {
        _corners.Clear();
        _assets.Clear();
        table.Clear();
        foreach (var slot in slots)
        {
            Corner.AddAll(_problem, slot, _corners);
            table.AddGroup(_corners.Count - _assets.Count);
            while (_assets.Count < _corners.Count)
            {
                _assets.Add(slot.Asset);
            }
        }

        table.AddRows(RowCount);
        Buffers.Reset(ref _weights, table.Activities.Stride);
        for (var corner = 0; corner < _corners.Count; corner++)
        {
            _weights[corner] = _corners[corner].Weight;
        }
    }

    private void WriteLimits(Interval[] nameCounts)
    {
        var rows = _problem.Rows;
        rows.Sums.WriteRows(CollectionsMarshal.AsSpan(_assets), _weights, table.Activities);
        for (var row = 0; row < TangentRow; row++)
        {
            var range = row < rows.FirstOfGroups ? rows[row] : nameCounts[row - rows.FirstOfGroups];
            var activities = table.Activities[row][..(row >= rows.Sums.Count && range != Interval.All ? _corners.Count : 0)];
            for (var corner = 0; corner < activities.Length; corner++)
            {
                activities[corner] = _corners[corner].Activity(_problem, row, _assets[corner]);
            }

            table.Limit(row, range.Plus(-_problem.WhenAllOut(row)));
        }
    }

    private void WriteExposures(Interval[] ranges)
    {
        for (var factor = 0; factor < ranges.Length; factor++)
        {
            var activities = table.Activities[FirstExposureRow + factor];
            Kernels.Gather(Covers.Secants.Factors[factor], CollectionsMarshal.AsSpan(_assets), activities);
            Kernels.Multiply(activities, _weights);
            table.Limit(FirstExposureRow + factor, ranges[factor]);
        }
    }

    private void WriteCostAndRisk(int place, int asset)
    {
        var (previous, variance, costs) = (_problem.Previous[asset], _problem.Section.Risk.Split.Diagonal[asset], _problem.PricedCosts);
        var (wide, near, secant) = (Covers.Wide.Of(asset), Covers.Near.Of(asset), Covers.Secants.Of(asset, Covers.Near));
        var (wideCentre, nearCentre, gradient) = (Covers.Wide.Centre[asset], Covers.Near.Centre[asset], 2 * Covers.Near.Gradient[asset]);
        var toll = _problem.TurnoverPrice + (costs.Linear?[asset] ?? 0);
        var closing = (_problem.TurnoverPrice * Math.Abs(previous)) + costs.Of(asset, 0, previous);
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            var (_, weight, touch, impact) = _corners[corner];
            var trading = (toll * Math.Abs(weight - previous)) + impact + _corners[corner].Charge(_problem, asset);
            var move = weight - nearCentre;
            table.Costs[corner] = (_problem.Slopes[asset] * weight) + trading - closing;
            table.Activities[TangentRow, corner] = RiskScale * ((gradient * move) + (variance * (touch - nearCentre) * (weight + move - touch)));
            table.Activities[WideRow, corner] = Cover(wide, weight - wideCentre);
            table.Activities[NearRow, corner] = Cover(near, move);
            table.Activities[SecantRow, corner] = Cover(secant, move);
        }

        double Cover((double Slope, double Kink) part, double move) => RiskScale * (((part.Slope + (variance * move)) * move) + (part.Kink * Math.Abs(move)));
    }

    private void LimitRisk()
    {
        // Far above the rounding of these rows' constants, and far below any limit's tolerance.
        var margin = 1e-14 * _problem.Section.Profile.LargestAssetVariance * (1 + (_problem.MostGross * _problem.MostGross));
        var (floor, atGuesses) = (_problem.Rows.RiskFloor, Covers.Near.RiskAtCentre);
        var threshold = RiskScale * (floor + margin - atGuesses);
        table.Limit(TangentRow, Interval.AtMost(RiskScale * (_problem.Rows.RiskCap + margin - atGuesses)), threshold, 1 / RiskScale);
        table.Limit(WideRow, ReachesFloor(Covers.Wide.Constant));
        table.Limit(NearRow, ReachesFloor(Covers.Near.Constant));
        table.Limit(SecantRow, ReachesFloor(atGuesses + Covers.Secants.Constant));

        Interval ReachesFloor(double constant) => Interval.AtLeast(RiskScale * (floor - margin - constant));
    }
}
