using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Turns the relaxation's shares into candidates that keep to the counts of names and trades.</summary>
internal sealed class Rounding
{
    /// <summary>Generous scores are under this for small shares, and above it for whole ones.</summary>
    private const double PartlyHeld = -2;

    private readonly NameChooser _chooser = new();
    private readonly GroupQuotas _quotas = new();
    private readonly List<(double Score, int Entry)> _traders = [];
    private double[] _scores = [];
    private Stances[] _allowed = [];

    /// <summary>Takes the assets that the relaxation holds most, as many as it holds in all.</summary>
    /// <remarks>To be generous is to count every partly held asset as a name, which tight rows may need.</remarks>
    public bool TryRound(AssetTable table, SmoothedDual dual, Pricing pricing, Candidates candidates, bool isGenerous)
    {
        Buffers.Reset(ref _scores, table.Count);
        Buffers.Reset(ref _allowed, table.Count);
        table.Allowed.CopyTo(_allowed);
        var (problem, names, required, possible) = (table.Problem, 0.0, 0, 0);
        if (problem.Rows.Find(PieceRule.Trades) is { } trades && !TryChooseTraders(table, dual, pricing, trades, isGenerous))
        {
            return false;
        }

        Span<double> shares = dual.Shares, gains = pricing.Gains;
        for (var entry = 0; entry < table.Count; entry++)
        {
            var share = !_allowed[entry].Has(Stances.Out) ? 1 : _allowed[entry].Has(Stances.Held) ? shares[entry] : 0;
            names += isGenerous ? Math.Ceiling(share) : share;
            _scores[entry] = Score(shares[entry], gains[entry], isGenerous);
            required += _allowed[entry].Has(Stances.Out) ? 0 : 1;
            possible += _allowed[entry].Has(Stances.Held) ? 1 : 0;
        }

        var count = Math.Max(Math.Min((int)Math.Round(names), possible), required);
        count = Math.Max(Math.Min(count, table.MaxNames), table.MinNames);
        var scores = _scores.AsSpan(0, table.Count);
        var allowed = _allowed.AsSpan(0, table.Count);
        var hasQuotas = table.Rows.LimitsNamesInGroups();
        if (!(hasQuotas ? _quotas.Choose(table, scores, allowed, count) : _chooser.Choose(scores, allowed, count, count)))
        {
            return false;
        }

        candidates.Clear();
        foreach (var entry in hasQuotas ? _quotas.Taken : _chooser.Taken)
        {
            var piece = LargestPiece(table, dual, pricing, entry);
            candidates.Add(new Candidate(table.AssetAt(entry), piece, dual.PieceWeights[piece, entry]));
        }

        return true;
    }

    // Lower is better: by share, and where there is none by gain.
    private static double Score(double share, double gain) => share > 0 ? -share : 1 + (gain / (1 + Math.Abs(gain)));

    // A row may need a small share, so to be generous is to put those first. The whole ones then go by gain.
    private static double Score(double share, double gain, bool isGenerous)
    {
        if (!isGenerous || share == 0)
        {
            return Score(share, gain);
        }

        return share < 1 - 1e-9 ? PartlyHeld - share : Score(share: 0, gain) + PartlyHeld;
    }

    private int LargestPiece(AssetTable table, SmoothedDual dual, Pricing pricing, int entry)
    {
        Span<double> parts = stackalloc double[table.Pieces.Depth];
        dual.WriteParts(entry, parts);
        var (best, least) = (0, double.PositiveInfinity);
        for (var piece = 0; piece < parts.Length; piece++)
        {
            if (_allowed[entry].Has(Stance.On(piece)) && Score(parts[piece], pricing.PieceGains[piece, entry]) is var score && score <= least)
            {
                (best, least) = (piece, score);
            }
        }

        return best;
    }

    // Only those that trade most in the relaxation may trade at all.
    private bool TryChooseTraders(AssetTable table, SmoothedDual dual, Pricing pricing, int row, bool isGenerous)
    {
        var room = (int)table.Rows.Upper[row] - table.Problem.PreviousNames;
        Span<double> parts = stackalloc double[table.Pieces.Depth];
        _traders.Clear();
        for (var entry = 0; entry < table.Count; entry++)
        {
            var quiet = table.Quiet(entry);
            // The room so far is as if all were closed, which those outside the table are.
            room += quiet == Stances.Out ? 0 : 1;
            if (!_allowed[entry].Has(quiet))
            {
                room--;
            }
            else if (_allowed[entry] != quiet)
            {
                dual.WriteParts(entry, parts);
                var stay = table.Pieces.Nearest(entry, table.Previous[entry]);
                var (share, gain) = quiet == Stances.Out
                    ? (dual.Shares[entry], pricing.Gains[entry])
                    : (1 - (dual.Shares[entry] * parts[stay]), BestTrade(pricing, entry, stay) - pricing.PieceGains[stay, entry]);
                _traders.Add((Score(share, gain, isGenerous), entry));
            }
        }

        _traders.Sort();
        foreach (var (rank, (score, entry)) in _traders.Index())
        {
            if (rank >= room)
            {
                _allowed[entry] = table.Quiet(entry);
            }
            else if (score < PartlyHeld)
            {
                _allowed[entry] &= ~table.Quiet(entry);
            }
        }

        return room >= 0;
    }

    private static double BestTrade(Pricing pricing, int entry, int stay)
    {
        var best = 0.0;
        for (var piece = 0; piece < pricing.PieceGains.Rows; piece++)
        {
            best = piece == stay ? best : Math.Min(best, pricing.PieceGains[piece, entry]);
        }

        return best;
    }
}
