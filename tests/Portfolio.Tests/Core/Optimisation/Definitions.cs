using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>The model's formulas written out plainly over the whole universe, from settings by name. No term or piece is used.</summary>
internal sealed class Definitions
{
    private const double None = double.PositiveInfinity;

    private readonly RebalanceProblem _problem;
    private readonly CrossSection _data;
    private readonly Dictionary<string, string> _given;

    public Definitions(RebalanceProblem problem)
    {
        (_problem, _data) = (problem, problem.Columns.Section);
        _given = SettingCatalog.In(problem.Settings).ToDictionary(setting => setting.Name, setting => setting.Read(problem.Settings));
        var before = problem.Holdings.Assets.Zip(problem.Holdings.Weights).ToList();
        Previous = ByAsset(i => before.Where(pair => pair.First == _data.Assets[i]).Sum(pair => pair.Second));
        Departed = before.Where(pair => !_data.Assets.Contains(pair.First)).Sum(pair => Math.Abs(pair.Second));
        Benchmark = ByAsset(i => _given["benchmark"] == "cash" ? 0 : Value("benchmark", i, 0));
        Horizon = Value("horizon", 1);
        Alpha = ByAsset(i => (Value("alpha", i, 0) * MeanLeft(_given["alpha"]))
            + Family("blend").Sum(blend => blend.Value * MeanLeft(blend.Column) * _data.Column(blend.Column)!.Numbers![i]));
        Fee = ByAsset(i => Value("trade_fee", i, 0) / Value("fund_size", 1));
        LargeWeight = double.IsFinite(Value("max_large_total", None)) ? Value("large_weight", None) : None;
        Covariance = [.. Enumerable.Range(0, Count).Select(i => ByAsset(j => CovarianceOf(_data, i, j)))];
        Spread = ByAsset(i => Value("half_spread", i, 0));
        Borrow = ByAsset(i => Value("borrow_cost", i, 0) / (problem.Settings.PeriodsPerYear ?? 1));
        Impact = ByAsset(i => Value("impact", 0) == 0 ? 0 : Value("impact", 0) * Math.Sqrt(Covariance[i][i] / 252 / VolumeShare(i)));
        Sums = [.. SumLimits()];
        Allowed = [.. Enumerable.Range(0, Count).Select(AllowedFor)];
    }

    public int Count => _data.Count;

    public double[] Previous { get; }

    /// <summary>The size of the holdings that have left the universe.</summary>
    public double Departed { get; }

    public double[] Benchmark { get; }

    public double[] Alpha { get; }

    public double[][] Covariance { get; }

    public double[] Spread { get; }

    public double[] Borrow { get; }

    public double[] Impact { get; }

    public double[] Fee { get; }

    public double Horizon { get; }

    /// <summary>Infinite when large positions have no limit.</summary>
    public double LargeWeight { get; }

    /// <summary>Each is Lower ≤ Σ coefficient × w ≤ Upper. The budget is the first.</summary>
    public (string Name, double[] Coefficients, double Lower, double Upper)[] Sums { get; }

    /// <summary>The weights that each asset may take, with 0 and its previous weight as points of their own.</summary>
    public List<(double Lower, double Upper)>[] Allowed { get; }

    public static double CovarianceOf(CrossSection section, int i, int j)
    {
        Span<double> result = [0];
        section.Risk.Covariances(i, [j], result);
        return result[0];
    }

    public double Value(string setting, double whenOff) => Value(setting, 0, whenOff);

    /// <summary>The same, but off when starting from cash.</summary>
    public double TradingValue(string setting, double whenOff) => _problem.Holdings.IsCash ? whenOff : Value(setting, whenOff);

    public double[] Dense(Allocation portfolio) => ByAsset(i => Array.IndexOf(portfolio.Assets, i) is >= 0 and var at ? portfolio.Weights[at] : 0);

    public double Variance(double[] w) => Math.Max(0, Sum(i => Sum(j => (w[i] - Benchmark[i]) * Covariance[i][j] * (w[j] - Benchmark[j]))));

    public double Turnover(double[] w) => Departed + Sum(i => Math.Abs(w[i] - Previous[i]));

    public double Cost(double[] w) => CostOfTrading(w) + CostOfHolding(w);

    public double Objective(double[] w)
    {
        var once = (_problem.Settings.TurnoverPenalty * Turnover(w)) + (Value("cost_aversion", 0) * CostOfTrading(w));
        var each = (Value("cost_aversion", 0) * CostOfHolding(w)) - Sum(i => Alpha[i] * (w[i] - Benchmark[i]));
        return Variance(w) + (_problem.Settings.Lambda * ((once / Horizon) + each));
    }

    public double Objective(Allocation portfolio) => Objective(Dense(portfolio));

    public List<string> Broken(Allocation portfolio) => Broken(Dense(portfolio));

    /// <summary>The names of the limits that the weights break. Those on single assets are all called "weights".</summary>
    public List<string> Broken(double[] w, double tolerance = 1e-7, bool scalesSums = false)
    {
        var (trackingError, names) = (Math.Sqrt(Variance(w)), w.Count(weight => weight != 0));
        IEnumerable<(string Name, double Excess)> excesses =
        [
            ("weights", ByAsset(i => Allowed[i].Select(each => Math.Max(each.Lower - w[i], w[i] - each.Upper)).Append(None).Min()).Max()),
            ("min_names", Value("min_names", 0) - names),
            ("max_names", names - Value("max_names", None)),
            ("max_short", Sum(i => Math.Max(-w[i], 0)) - Value("max_short", None)),
            ("min_active_share", Value("min_active_share", 0) is > 0 and var share ? share - (1 - Sum(i => Math.Min(w[i], Benchmark[i]))) : 0),
            ("min_tracking_error", Value("min_tracking_error", 0) - trackingError),
            ("max_tracking_error", trackingError - Value("max_tracking_error", None)),
            ("max_turnover", Turnover(w) - TradingValue("max_turnover", None)),
            ("max_trades", Sum(i => Math.Abs(w[i] - Previous[i]) > 1e-9 ? 1 : 0) - TradingValue("max_trades", None)),
            ("max_large_total", w.Select(Math.Abs).Where(size => size > LargeWeight + 1e-7).Sum() - Value("max_large_total", None)),
            .. from limit in Family("min_names")
               from members in RowsOf(limit.Column)
               select ($"min_names.{limit.Column}", Math.Min(limit.Value, members.Sum()) - Sum(i => w[i] != 0 ? members[i] : 0)),
            .. from limit in Family("max_names")
               from members in RowsOf(limit.Column)
               select ($"max_names.{limit.Column}", Sum(i => w[i] != 0 ? members[i] : 0) - limit.Value),
            .. from sum in Sums
               let value = Sum(i => sum.Coefficients[i] * w[i])
               select (sum.Name, Math.Max(sum.Lower - value, value - sum.Upper) / (scalesSums ? Math.Max(sum.Coefficients.Max(Math.Abs), 1) : 1)),
        ];
        return [.. excesses.Where(limit => limit.Excess > tolerance).Select(limit => limit.Name).Distinct()];
    }

    /// <summary>Whether some limit asks for more than one name, or for one in a group.</summary>
    public bool AsksForNames() => Value("min_names", 0) > 1 || Family("min_names").Any(limit => limit.Value > 0);

    private double CostOfTrading(double[] w) => Sum(i =>
    {
        var size = Math.Abs(w[i] - Previous[i]);
        return (Spread[i] * size) + (Impact[i] * Math.Pow(size, 1.5)) + (size > 1e-9 ? Fee[i] : 0);
    });

    private double CostOfHolding(double[] w) => Sum(i => Borrow[i] * Math.Max(-w[i], 0));

    private double MeanLeft(string signal) =>
        Enumerable.Range(0, (int)Horizon).Average(period => Math.Pow(Value($"persistence.{signal}", 1), period));

    private double[] ByAsset(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    private double Sum(Func<int, double> value) => Enumerable.Range(0, Count).Sum(value);

    private double Value(string setting, int asset, double whenOff) =>
        _given.GetValueOrDefault(setting, "") is var text && text == "" ? whenOff
        : _problem.Settings.Number(setting) ?? (_data.Column(text)!.Numbers![asset] is var cell && double.IsNaN(cell) ? whenOff : cell);

    // A day's volume as a share of the fund.
    private double VolumeShare(int asset) => Value("volume", asset, 0) / Value("fund_size", 0);

    private IEnumerable<(string Column, double Value)> Family(string prefix) =>
        _given.Keys.Where(name => name.StartsWith($"{prefix}.", StringComparison.Ordinal)).Select(name => (name[(prefix.Length + 1)..], Value(name, 0)));

    private IEnumerable<(string, double[], double, double)> SumLimits()
    {
        var bands = new[] { ("max_sector_active", "sector"), ("max_size_active", "size_quintile"), ("max_beta_active", "beta") }
            .Where(band => _given[band.Item1] != "")
            .Select(band => (Name: band.Item1, Column: band.Item2, Lower: -Value(band.Item1, 0), Upper: Value(band.Item1, 0)));
        var families =
            from prefix in "min_total max_total min_active max_active".Split(' ')
            from limit in Family(prefix)
            select (Name: $"{prefix}.{limit.Column}", limit.Column, Lower: prefix[1] == 'i' ? limit.Value : -None, Upper: prefix[1] == 'i' ? None : limit.Value);
        return (
            from limit in bands.Concat(families)
            from row in RowsOf(limit.Column)
            let centre = limit.Name.Contains("active", StringComparison.Ordinal) ? Sum(i => row[i] * Benchmark[i]) : 0
            select (limit.Name, row, limit.Lower + centre, limit.Upper + centre))
            .Prepend(("budget", ByAsset(_ => 1), Value("min_invested", 0), Value("max_invested", None)));
    }

    private IEnumerable<double[]> RowsOf(string name)
    {
        var parts = name.Split('.');
        var (numbers, groups) = _data.Column(parts[0])!;
        return groups is null ? [numbers![..Count]]
            : (parts is [_, var only] ? [only] : groups.Names).Select(label => ByAsset(i => groups.Names[groups.GroupOf[i]] == label ? 1 : 0));
    }

    private List<(double, double)> AllowedFor(int i)
    {
        double p = Previous[i], band = Value("max_active_weight", None), least = Value("min_weight", i, 0);
        var top = Math.Min(Value("max_weight", i, None), Benchmark[i] + band);
        var bottom = Math.Min(top, Math.Max(Benchmark[i] - band, Value("max_short", None) > 0 ? -Value("max_short_weight", i, None) : 0));
        var positions = Meet([(bottom, top)], [(-None, -least), (0, 0), (least, None)]);

        var most = TradingValue("max_participation", None) is var share and < None ? share * Value("volume", i, 0) / Value("fund_size", 0) : None;
        double floor = Value("no_sell", i, 0) != 0 ? p : p - most, ceiling = Value("no_buy", i, 0) != 0 ? p : p + most, ticket = TradingValue("min_trade", 0);
        var allowed = Meet(Meet(positions, [(floor, ceiling)]), [(-None, p - ticket), (p, p), (0, 0), (p + ticket, None)]);
        if (allowed.Count == 0 && positions.Count > 0)
        {
            var forced = positions.Select(position => Math.Clamp(p, position.Lower, position.Upper))
                .Select(target => (Target: target, Reached: Math.Clamp(target, floor, ceiling)))
                .MinBy(each => (Math.Abs(each.Reached - each.Target), Math.Abs(each.Reached - p))).Reached;
            allowed = [(forced, forced)];
        }

        return _problem.Excluded?[i] == true && allowed.Contains((0, 0)) ? [(0, 0)] : allowed;

        static List<(double Lower, double Upper)> Meet(List<(double Lower, double Upper)> first, List<(double Lower, double Upper)> second) =>
        [
            .. (from one in first from other in second select (Lower: Math.Max(one.Lower, other.Lower) + 0.0, Upper: Math.Min(one.Upper, other.Upper) + 0.0))
                .Where(both => both.Lower <= both.Upper).Distinct(),
        ];
    }
}
