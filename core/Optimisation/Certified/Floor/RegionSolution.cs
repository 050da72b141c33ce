using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The solution of a region's programme, and where that is furthest from the truth. It guides the search, and bounds nothing.</summary>
internal sealed class RegionSolution(CornerTable table, RegionProgram program)
{
    /// <summary>A share this close to 0 or 1 is decided.</summary>
    private const double Whole = 1e-7;

    private readonly Matrix _byAsset = new();
    private readonly NameChooser _chooser = new();
    private double[] _shares = [];
    private double[] _prices = [];
    private Problem _problem = null!;

    private enum ByAsset { Active, Gradient, Count }

    /// <summary>The region's, with the solution's weights as their guesses.</summary>
    public Slot[] Slots { get; private set; } = [];

    /// <summary>By corner.</summary>
    public ReadOnlySpan<double> Shares => _shares;

    /// <summary>Its active weights.</summary>
    public ReadOnlySpan<double> Direction => _byAsset[(int)ByAsset.Active];

    /// <summary>By slot: what the objective is short by, and the weight at which a split would mend most of it.</summary>
    public List<(double Size, double Cut)> Errors { get; } = [];

    /// <summary>The slots that mix a stance with others. The size is 0 where a portfolio can do as well.</summary>
    public List<(double Size, int Place, Stances Stance)> Mixes { get; } = [];

    /// <summary>An estimate of what a portfolio near it scores above the bound, if nothing is mixed.</summary>
    public double Error { get; private set; }

    /// <summary>What a unit of variance is worth in the covers.</summary>
    public double RiskPrice => -(_prices[program.WideRow] + _prices[program.NearRow] + _prices[program.SecantRow]) * program.RiskScale;

    public void Read(Problem problem, Region region, CornerSimplex simplex, double[] prices, double leastRiskPrice)
    {
        (_problem, _prices) = (problem, [.. prices]);
        Buffers.Reset(ref _shares, table.Corners);
        simplex.WriteShares(_shares);
        ReadWeights(region.Slots);
        // Covers too loose to bind still have errors.
        var unpriced = leastRiskPrice - RiskPrice - (prices[program.TangentRow] * program.RiskScale);
        _prices[program.SecantRow] -= Math.Max(unpriced, 0) / program.RiskScale;

        Errors.Clear();
        Mixes.Clear();
        Error = -_prices[program.SecantRow] * program.RiskScale * SecantError(region.Exposures);
        for (var place = 0; place < Slots.Length; place++)
        {
            Errors.Add(ErrorOf(place));
            Error += Errors[place].Size;
            AddMix(place);
        }

        Kernels.AddScaled(_byAsset[(int)ByAsset.Active], -1, problem.Section.Benchmark);
    }

    /// <summary>Takes the largest positions, as many as the limits on names allow.</summary>
    public bool TryRound(Candidates candidates)
    {
        var scores = Array.ConvertAll(Slots, slot => -Math.Abs(slot.Guess));
        if (!_chooser.Choose(scores, Array.ConvertAll(Slots, slot => slot.Allowed), _problem.MinNames, _problem.MaxNames))
        {
            return false;
        }

        candidates.Clear();
        foreach (var place in _chooser.Taken)
        {
            candidates.Add(Candidate.Near(_problem, Slots[place].Asset, Slots[place].Guess));
        }

        return true;
    }

    public void WriteCandidates(Candidates candidates)
    {
        candidates.Clear();
        foreach (var (place, slot) in Slots.Index())
        {
            var (held, largest) = (Corner.Out, Whole);
            for (var corner = table.Start(place); corner < table.End(place); corner++)
            {
                (held, largest) = _shares[corner] > largest && program.Corners[corner].Piece is not Corner.Out and var piece ? (piece, _shares[corner]) : (held, largest);
            }

            if (held != Corner.Out)
            {
                candidates.Add(slot.IsLoose ? Candidate.Near(_problem, slot.Asset, slot.Guess) : new Candidate(slot.Asset, held, slot.Guess));
            }
        }
    }

    private void ReadWeights(Slot[] slots)
    {
        var section = _problem.Section;
        _byAsset.Reset((int)ByAsset.Count, section.Width);
        Span<double> weights = _byAsset[(int)ByAsset.Active], gradient = _byAsset[(int)ByAsset.Gradient];
        Slots = new Slot[slots.Length];
        var corners = program.Corners;
        for (var place = 0; place < slots.Length; place++)
        {
            var (weight, used) = (0.0, 0);
            for (var corner = table.Start(place); corner < table.End(place); corner++)
            {
                (weight, used) = (weight + (_shares[corner] * corners[corner].Weight), used + (_shares[corner] > 0 ? 1 : 0));
            }

            Slots[place] = slots[place] with { Guess = weights[slots[place].Asset] = weight, IsLoose = used > 1 };
        }

        section.Risk.Multiply(weights, gradient);
        Kernels.AddScaled(gradient, -1, section.Profile.Covariances);
    }

    private double SecantError(Interval[] ranges)
    {
        var error = 0.0;
        foreach (var (factor, range) in ranges.Index())
        {
            var exposure = Kernels.Dot(program.Covers.Secants.Factors[factor], _byAsset[(int)ByAsset.Active]);
            error += (range.Upper - exposure) * (exposure - range.Lower);
        }

        return error;
    }

    private (double Size, double Cut) ErrorOf(int place)
    {
        var (asset, weight, covers) = (Slots[place].Asset, Slots[place].Guess, program.Covers);
        if (!Slots[place].IsLoose && weight == covers.Wide.Centre[asset] && weight == covers.Near.Centre[asset])
        {
            return (0, weight);
        }

        var (previous, variance, kink) = (_problem.Previous[asset], _problem.Section.Risk.Split.Diagonal[asset], covers.Secants.Of(asset, covers.Near).Kink);
        double overSecants = 0, underCosts = _problem.PricedCosts.Of(asset, weight, previous);
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            var (_, at, _, impact) = program.Corners[corner];
            overSecants += _shares[corner] * ((variance * (at - weight) * (at - weight)) + (kink * Math.Abs(at - covers.Near.Centre[asset])));
            underCosts -= _shares[corner] * (((_problem.PricedCosts.Linear?[asset] ?? 0) * Math.Abs(at - previous)) + impact);
        }

        var wide = PricedError(place, program.WideRow, covers.Wide, covers.Wide.HedgePart(asset));
        var near = PricedError(place, program.NearRow, covers.Near, covers.Near.HedgePart(asset));
        var convex = PricedError(place, program.TangentRow, covers.Near, 0) + Math.Max(underCosts, 0);
        var size = wide + near + convex - (_prices[program.SecantRow] * program.RiskScale * overSecants);
        // A cover's error goes with the distance from its centre, which moves only if the cut is short of the weight.
        var centre = Math.Max(wide, near) < size / 3 ? weight : (wide > near ? covers.Wide : covers.Near).Centre[asset];
        return (size, weight + (0.3 * (centre - weight)));
    }

    // An asset's true part of the change in risk from a centre is its move times the sum of the two gradients.
    private double PricedError(int place, int row, RiskCover cover, double hedgePart)
    {
        var (asset, weight) = (Slots[place].Asset, Slots[place].Guess);
        var change = (weight - cover.Centre[asset]) * (cover.Gradient[asset] + _byAsset[(int)ByAsset.Gradient, asset]);
        return _prices[row] * ((program.RiskScale * (change + hedgePart)) - Mixed(place, row));
    }

    private double Mixed(int place, int row)
    {
        var activity = 0.0;
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            activity += _shares[corner] * table.Activities[row, corner];
        }

        return activity;
    }

    private void AddMix(int place)
    {
        var corners = program.Corners;
        var (slot, first, share, weighted) = (Slots[place], -1, 0.0, 0.0);
        for (var corner = table.Start(place); slot.IsLoose && corner < table.End(place); corner++)
        {
            first = first < 0 && _shares[corner] > Whole ? corner : first;
            if (first >= 0 && corners[corner].Piece == corners[first].Piece)
            {
                (share, weighted) = (share + _shares[corner], weighted + (_shares[corner] * corners[corner].Weight));
            }
        }

        if (first >= 0 && share < 1 - Whole)
        {
            var apart = Math.Abs((weighted / share) - slot.Guess) / (1 - share);
            Mixes.Add((IsHarmless(place) ? 0 : share * (1 - share) * (apart + 1e-6), place, corners[first].Stance));
        }
    }

    // Its weight is allowed, no row that tells the stances apart has a price, and the mix saves no charge.
    private bool IsHarmless(int place)
    {
        var (asset, weight) = (Slots[place].Asset, Slots[place].Guess);
        var whole = new Corner(_problem.Pieces.Nearest(asset, weight), weight, weight);
        var difference = whole.Charge(_problem, asset);
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            difference -= _shares[corner] * program.Corners[corner].Charge(_problem, asset);
        }

        difference = Math.Abs(difference);
        for (var row = _problem.Rows.Sums.Count; row < program.TangentRow; row++)
        {
            difference += Math.Abs(_prices[row] * (Mixed(place, row) - whole.Activity(_problem, row, asset)));
        }

        return _problem.Pieces[asset, whole.Piece].Contains(weight) && difference <= 1e-3 * _problem.Tolerance;
    }
}
