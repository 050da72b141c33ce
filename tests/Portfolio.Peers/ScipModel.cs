using System.Globalization;
using System.Text;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Risk;

namespace Portfolio.Peers;

/// <summary>A rebalance as a mixed-integer program in LP format, written to suit SCIP.</summary>
/// <remarks>
/// Risk is in factor form. Weights are in percent and the objective in basis points, so that SCIP's absolute tolerances
/// are small beside them. Each square is of one semicontinuous weight, which lets SCIP use its perspective cuts, and the
/// two sides of active share are the convex hull of their union. The floor also bounds the convex risk variable.
/// </remarks>
internal sealed class ScipModel
{
    private const double Percent = 100;

    private readonly RebalanceProblem _problem;
    private readonly int[] _assets;
    private readonly StringBuilder _rows = new();
    private readonly StringBuilder _bounds = new();
    private readonly List<string> _binaries = [];

    public ScipModel(RebalanceProblem problem)
    {
        (_problem, _assets) = (problem, [.. Enumerable.Range(0, problem.Section.Count).Where(problem.MayHold)]);
        var (settings, rows, section) = (problem.Settings, problem.Rows, problem.Section);
        var overlap = string.Concat(_assets.Select(AddAsset));
        AddRange(Sum(_assets, _ => 1), rows, LimitRows.Budget);
        AddGroups(section.Sectors, LimitRows.FirstSector, rows.FirstSize);
        AddGroups(section.Sizes, rows.FirstSize, rows.Beta);
        AddRange(Sum(_assets, asset => section.Beta[asset]), rows, rows.Beta);
        AddRange(overlap, rows, rows.Overlap);
        AddRange(string.Concat(_assets.Select(asset => Term(Percent, $"z{asset}"))), rows, rows.Names);

        // Turnover is twice the purchases, less the cash that is invested.
        var purchases = string.Concat(_assets.Select(asset => Term(2, problem.Previous[asset] > 0 ? $"buy{asset}" : $"w{asset}")));
        AddRange(purchases, rows, rows.Turnover, offset: problem.PreviousTotal - 1);
        AddRisk();

        ObjectiveScale = 1e4 / settings.Lambda;
        Constant = (settings.Lambda * problem.BenchmarkAlpha) + (problem.TurnoverPrice * (problem.PreviousTotal - 1));
        var objective = Term(ObjectiveScale / (Percent * Percent), "risk") + string.Concat(_assets.Select(asset =>
            Term(-Percent * (problem.Alpha[asset] - (problem.Previous[asset] > 0 ? 0 : 2 * settings.TurnoverPenalty)), $"w{asset}")
            + (problem.Previous[asset] > 0 ? Term(2 * Percent * settings.TurnoverPenalty, $"buy{asset}") : "")));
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

    private void Add(string left, string sense, double right) => _rows.Append(CultureInfo.InvariantCulture, $" r{_rows.Length}:{(left.Length > 0 ? left : " 0 risk")} {sense} {Number(right)}\n");

    private void Bound(string variable, double lower, double upper) =>
        _bounds.Append(CultureInfo.InvariantCulture, $" {Number(Math.Max(lower, -1e20))} <= {variable} <= {Number(Math.Min(upper, 1e20))}\n");

    private void AddRange(string left, LimitRows rows, int row, double offset = 0)
    {
        var isEquality = rows.Lower[row] == rows.Upper[row];
        if (double.IsFinite(rows.Lower[row]) && !isEquality)
        {
            Add(left, ">=", Percent * (rows.Lower[row] - offset));
        }

        if (double.IsFinite(rows.Upper[row]))
        {
            Add(left, isEquality ? "=" : "<=", Percent * (rows.Upper[row] - offset));
        }
    }

    private void AddGroups(Grouping groups, int firstRow, int endRow)
    {
        for (var row = firstRow; row < endRow; row++)
        {
            AddRange(Sum(_assets.Where(asset => groups.GroupOf[asset] == row - firstRow), _ => 1), _problem.Rows, row);
        }
    }

    // Returns the asset's terms of the overlap with the benchmark.
    private string AddAsset(int asset)
    {
        var (w, z) = ($"w{asset}", $"z{asset}");
        var (lower, upper, benchmark) = (Percent * _problem.Lower(asset), Percent * _problem.Upper(asset), Percent * _problem.Section.Benchmark[asset]);
        _binaries.Add(z);
        Bound(w, 0, upper);
        Add(Term(1, w) + Term(-lower, z), ">=", 0);
        Add(Term(1, w) + Term(-upper, z), "<=", 0);
        if (_problem.MustHold(asset))
        {
            Add(Term(1, z), "=", 1);
        }

        if (_problem.Previous[asset] > 0)
        {
            Add(Term(1, $"buy{asset}") + Term(-1, w) + Term(Percent * _problem.Previous[asset], z), ">=", 0);
        }

        if (!_problem.Rows.IsOn(_problem.Rows.Overlap) || benchmark <= lower)
        {
            return Term(benchmark, z);
        }

        var (under, isOver) = ($"u{asset}", $"o{asset}");
        _binaries.Add(isOver);
        Add(Term(1, isOver) + Term(-1, z), "<=", 0);
        Add(Term(1, under) + Term(-lower, z) + Term(lower, isOver), ">=", 0);
        Add(Term(1, under) + Term(-benchmark, z) + Term(benchmark, isOver), "<=", 0);
        Add(Term(1, w) + Term(-1, under) + Term(-benchmark, isOver), ">=", 0);
        Add(Term(1, w) + Term(-1, under) + Term(-upper, isOver), "<=", 0);
        return Term(1, under) + Term(benchmark, isOver);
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
