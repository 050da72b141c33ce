using System.Globalization;
using System.Text;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Risk;

namespace Portfolio.Peers;

/// <summary>A rebalance as a mixed-integer program in LP format, written to suit SCIP.</summary>
/// <remarks>
/// Risk is in factor form. Weights are in percent and the objective in basis points, so that SCIP's absolute tolerances
/// are small beside them. Each square is of one semicontinuous weight, which lets SCIP use its perspective cuts, and an
/// asset's pieces are the convex hull of their union. Impact is a pair of cones. The floor also bounds the convex risk variable.
/// </remarks>
internal sealed class ScipModel
{
    private const double Percent = 100;

    private readonly Problem _problem;
    private readonly int[] _assets;
    private readonly StringBuilder _rows = new();
    private readonly StringBuilder _bounds = new();
    private readonly List<string> _binaries = [];

    // LP format takes a variable once in a sum, so its coefficients are gathered first.
    private readonly Dictionary<string, double> _objective = [];
    private readonly Dictionary<string, double>[] _activities;

    public ScipModel(Problem problem)
    {
        (_problem, _assets) = (problem, [.. Enumerable.Range(0, problem.Section.Count).Where(problem.Pieces.MayHold)]);
        (ObjectiveScale, Constant) = (1e4 / problem.Lambda, problem.CostOfNothing);
        var rows = problem.Rows;
        _activities = [.. Enumerable.Range(0, rows.Risk).Select(_ => new Dictionary<string, double>())];
        Array.ForEach(_assets, AddAsset);
        // Our own cuts are left out, so that SCIP can fault them.
        var implied = rows.Rules.Index().Where(rule => rule.Item.Measure is null).Select(rule => rows.FirstOnPieces + rule.Index).ToList();
        foreach (var (row, terms) in _activities.Index().Where(row => !implied.Contains(row.Index)))
        {
            AddRange(Sum(terms), rows[row].Plus(-problem.WhenAllOut(row)));
        }

        if (Enumerable.Range(0, problem.Section.Count).Except(_assets).Any(problem.Pieces.MustHold))
        {
            Add("", ">=", 1);
        }

        AddRisk();
        var objective = Term(ObjectiveScale / (Percent * Percent), "risk") + Sum(_objective, ObjectiveScale / Percent);
        Text = $"Minimize\n obj:{objective}\nSubject To\n{_rows}Bounds\n{_bounds}Binaries\n {string.Join("\n ", _binaries)}\nEnd\n";
    }

    public string Text { get; }

    /// <summary>The model's objective is this times (ours − <see cref="Constant"/>).</summary>
    public double ObjectiveScale { get; }

    public double Constant { get; }

    public Allocation ToAllocation(Func<string, double> valueOf) =>
        Allocation.Of(_problem, _assets, [.. _assets.Select(asset => valueOf($"z{asset}") > 0.5 ? valueOf($"w{asset}") / Percent : 0)]);

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string Term(double coefficient, string variable) => $" {(coefficient < 0 ? '-' : '+')} {Number(Math.Abs(coefficient))} {variable}\n";

    private static string Sum(IEnumerable<int> assets, Func<int, double> coefficient) => string.Concat(assets.Select(asset => Term(coefficient(asset), $"w{asset}")));

    private static string Sum(Dictionary<string, double> terms, double scale = 1) =>
        string.Concat(terms.Where(term => term.Value != 0).Select(term => Term(scale * term.Value, term.Key)));

    private static void Gather(Dictionary<string, double> terms, double coefficient, string variable) =>
        terms[variable] = terms.GetValueOrDefault(variable) + coefficient;

    private void Add(string left, string sense, double right) => _rows.Append(CultureInfo.InvariantCulture, $" r{_rows.Length}:{(left.Length > 0 ? left : " 0 risk")} {sense} {Number(right)}\n");

    private void Bound(string variable, double lower, double upper) =>
        _bounds.Append(CultureInfo.InvariantCulture, $" {Number(Math.Max(lower, -1e20))} <= {variable} <= {Number(Math.Min(upper, 1e20))}\n");

    private void AddRange(string left, Interval range)
    {
        if (double.IsFinite(range.Lower) && !range.IsPoint)
        {
            Add(left, ">=", Percent * range.Lower);
        }

        if (double.IsFinite(range.Upper))
        {
            Add(left, range.IsPoint ? "=" : "<=", Percent * range.Upper);
        }
    }

    private void AddSwitched(string weight, string isOn, Interval range)
    {
        _binaries.Add(isOn);
        Bound(weight, Percent * Math.Min(range.Lower, 0), Percent * Math.Max(range.Upper, 0));
        Add(Term(1, weight) + Term(-Percent * range.Lower, isOn), ">=", 0);
        Add(Term(1, weight) + Term(-Percent * range.Upper, isOn), "<=", 0);
    }

    private void AddAsset(int asset)
    {
        var (w, z, rows) = ($"w{asset}", $"z{asset}", _problem.Rows);
        AddSwitched(w, z, _problem.Pieces.Span(asset));
        if (_problem.Pieces.MustHold(asset))
        {
            Add(Term(1, z), "=", 1);
        }

        var column = new double[rows.Sums.Count];
        rows.Sums.AddColumn(asset, 1, column);
        column.Index().ToList().ForEach(entry => Gather(_activities[entry.Index], entry.Item, w));
        Gather(_activities[rows.Names], Percent, z);
        Array.ForEach(rows.Counts.Groupings, grouping => Gather(_activities[grouping.First + grouping.GroupOf[asset]], Percent, z));
        Gather(_objective, _problem.Slopes[asset], w);

        var pieces = Enumerable.Range(0, _problem.Pieces.Depth).Where(piece => _problem.Pieces.Has(asset, piece)).ToList();
        var (traded, benchmark) = (new Dictionary<string, double>(), _problem.Section.Benchmark[asset]);
        if (pieces is [var under, _]
            && _problem.Pieces.Uncut(asset, under) is var whole && whole != _problem.Pieces[asset, under])
        {
            AddSides(asset, whole);
            AddPiece(asset, whole, w, z, traded);
            AddToPieceRows(asset, under, w, z);
            AddTrade(asset, traded);
            return;
        }

        foreach (var piece in pieces)
        {
            var (weight, isOn) = pieces.Count == 1 ? (w, z) : ($"u{asset}_{piece}", $"o{asset}_{piece}");
            var isUnder = _problem.Pieces.Upper[piece, asset] <= benchmark;
            Gather(_activities[rows.Overlap], isUnder ? 1 : Percent * benchmark, isUnder ? weight : isOn);
            AddPiece(asset, _problem.Pieces[asset, piece], weight, isOn, traded);
            AddToPieceRows(asset, piece, weight, isOn);
            if (pieces.Count > 1)
            {
                AddSwitched(weight, isOn, _problem.Pieces[asset, piece]);
            }
        }

        if (pieces.Count > 1)
        {
            Add(Term(-1, w) + string.Concat(pieces.Select(piece => Term(1, $"u{asset}_{piece}"))), "=", 0);
            Add(Term(-1, z) + string.Concat(pieces.Select(piece => Term(1, $"o{asset}_{piece}"))), "=", 0);
        }

        AddTrade(asset, traded);
    }

    // Where only the benchmark weight divides two pieces, one more binary is enough. SCIP is faster with it.
    private void AddSides(int asset, Interval whole)
    {
        var (w, z, under, isOver) = ($"w{asset}", $"z{asset}", $"u{asset}", $"o{asset}");
        var (lower, upper, benchmark) = (Percent * whole.Lower, Percent * whole.Upper, Percent * _problem.Section.Benchmark[asset]);
        _binaries.Add(isOver);
        Add(Term(1, isOver) + Term(-1, z), "<=", 0);
        Add(Term(1, under) + Term(-lower, z) + Term(lower, isOver), ">=", 0);
        Add(Term(1, under) + Term(-benchmark, z) + Term(benchmark, isOver), "<=", 0);
        Add(Term(1, w) + Term(-1, under) + Term(-benchmark, isOver), ">=", 0);
        Add(Term(1, w) + Term(-1, under) + Term(-upper, isOver), "<=", 0);
        Gather(_activities[_problem.Rows.Overlap], 1, under);
        Gather(_activities[_problem.Rows.Overlap], benchmark, isOver);
    }

    private void AddToPieceRows(int asset, int piece, string weight, string isOn)
    {
        var rows = _problem.PieceRows.Select((row, place) => (row, _activities[_problem.Rows.FirstOnPieces + place]));
        foreach (var (row, terms) in rows.Append((_problem.Charges, _objective)))
        {
            Gather(terms, Percent * row.ConstantOf(asset, piece), isOn);
            Gather(terms, row.SlopeOf(asset, piece), weight);
        }
    }

    // Gathers |w − p| − |p|, which is 0 when the asset is out.
    private void AddPiece(int asset, Interval piece, string weight, string isOn, Dictionary<string, double> traded)
    {
        var previous = _problem.Previous[asset];
        var side = piece.Lower >= previous ? 1 : -1;
        Gather(traded, side, weight);
        Gather(traded, -Percent * ((side * previous) + Math.Abs(previous)), isOn);
        if (side < 0 && piece.Upper > previous)
        {
            Gather(traded, 2, $"buy{weight}");
            Add(Term(1, $"buy{weight}") + Term(-1, weight) + Term(Percent * previous, isOn), ">=", 0);
        }
    }

    private void AddTrade(int asset, Dictionary<string, double> traded)
    {
        foreach (var (variable, coefficient) in traded)
        {
            Gather(_activities[_problem.Rows.Turnover], coefficient, variable);
            Gather(_objective, coefficient * (_problem.TurnoverPrice + (_problem.PricedCosts.Linear?[asset] ?? 0)), variable);
        }

        if (_problem.PricedCosts.Impact?[asset] is > 0 and var impact)
        {
            // power ≥ size^1.5, as size² ≤ power × root and root² ≤ size.
            var (size, root, power, closing) = ($"t{asset}", $"s{asset}", $"m{asset}", Percent * Math.Abs(_problem.Previous[asset]));
            Add(Term(-1, size) + Sum(traded), "=", -closing);
            Add($" [ {size}^2 - {power} * {root} ]", "<=", 0);
            Add($" - {size} + [ {root}^2 ]", "<=", 0);
            Gather(_objective, impact / Math.Sqrt(Percent), power);
            Gather(_objective, -impact / Math.Sqrt(Percent) * closing * Math.Sqrt(closing), $"one{asset}");
            Bound($"one{asset}", 1, 1);
        }
    }

    private void AddRisk()
    {
        var (section, rows) = (_problem.Section, _problem.Rows);
        var split = section.Risk is FullRisk full ? new RiskSplit(Definiteness.Root(full.Covariance), new double[section.Width], false) : section.Risk.Split;
        var squares = "";
        for (var factor = 0; factor < split.Factors.Rows; factor++)
        {
            var loadings = split.Factors[factor].ToArray();
            Bound($"y{factor}", double.NegativeInfinity, double.PositiveInfinity);
            Add(Sum(_assets, asset => loadings[asset]) + Term(-1, $"y{factor}"), "=", Percent * loadings.Zip(section.Benchmark, (f, b) => f * b).Sum());
            squares += Term(1, $"y{factor}^2");
        }

        var specific = _assets.Where(asset => split.Diagonal[asset] > 0).ToList();
        squares += string.Concat(specific.Select(asset => Term(split.Diagonal[asset], $"w{asset}^2")));
        var risk = $"{Sum(specific, asset => -2 * Percent * split.Diagonal[asset] * section.Benchmark[asset])} + [{squares} ]";
        var constant = Percent * Percent * split.Diagonal.Zip(section.Benchmark, (d, b) => d * b * b).Sum();
        Add(Term(-1, "risk") + risk, "<=", -constant);
        Bound("risk", Percent * Percent * Math.Max(rows.RiskFloor, 0), Percent * Percent * rows.RiskCap);
        if (rows.RiskFloor > 0)
        {
            Add(risk, ">=", (Percent * Percent * rows.RiskFloor) - constant);
        }
    }
}
