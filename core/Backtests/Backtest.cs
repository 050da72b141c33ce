using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>A backtest cannot go on, and would not on another try.</summary>
internal sealed class BacktestEndedException(string message) : Exception(message);

/// <summary>One configuration and seed on one market. A period depends only on the result of the one before.</summary>
internal sealed class Backtest(Market market, StrategySettings settings, long seed, Holdings initial)
{
    /// <summary>Less than this is the rounding of weights that sum to 1.</summary>
    private const double NoCash = 1e-9;

    private readonly AlphaSignal _alpha = new(market, settings, seed);
    private readonly RiskNoise? _riskNoise = settings.RiskNoise > 0 ? new(market, settings.RiskNoise, seed) : null;
    private bool[]? _isDropped;

    /// <summary>Its methods number periods as the market does.</summary>
    public Window Window { get; } = Window.Of(market.Dates, settings).Drawn(settings.RandomWindow, seed);

    /// <summary>Initial holdings belong to one date, and not to any that is drawn.</summary>
    private Holdings Initial => settings.RandomWindow is null ? initial : Holdings.Cash;

    public static bool HasValueLeft(PeriodResult result) => 1 + result.NetReturn > 1e-9;

    /// <summary>Configurations that are the same after this choose the same portfolio on each date that they both have.</summary>
    public static StrategySettings AsTraded(StrategySettings settings)
    {
        var traded = settings.RandomWindow is null ? settings with { LastDate = null } : settings;
        if (!Flows.ReturnsSteerTrades(settings))
        {
            traded = traded with { TradingCost = 0 };
        }

        // Between rebalances, an asset that leaves the universe is sold for cash.
        var holdsNoCash = Invested.RangeIn(settings) == Interval.At(1) && settings.RebalanceEvery == 1;
        return holdsNoCash ? RiskFreeRate.Rate.With(traded, new(0)) : traded;
    }

    /// <summary>The periods that are left. One that takes all that the fund has is given, and then ends the backtest.</summary>
    /// <param name="rebalancer">The calling thread's.</param>
    /// <param name="done">How many periods have been run.</param>
    /// <param name="last">The last of those.</param>
    public IEnumerable<PeriodResult> Run(Rebalancer rebalancer, int done = 0, PeriodResult? last = null) =>
        Periods(done, last, Window.End, fund => Step(fund, rebalancer));

    /// <summary>The same with no solving, for as long as it has the periods of a configuration that trades alike.</summary>
    /// <param name="solved">That one's, from the next period on, with their weights.</param>
    /// <param name="done">How many periods have been run.</param>
    /// <param name="last">The last of those.</param>
    public IEnumerable<PeriodResult> Follow(IReadOnlyList<PeriodResult> solved, int done = 0, PeriodResult? last = null)
    {
        var first = Window.First + done;
        return Periods(done, last, Math.Min(Window.End, first + solved.Count), fund => Charged(solved[fund.Period - first], fund));
    }

    /// <summary>What a period leaves for the next.</summary>
    public FundState After(int period, PeriodResult result)
    {
        var (drifted, growth) = (Drift(result.Portfolio!, period), GrowthByFlows(period + 1));
        var diluted = growth == 1 ? drifted : drifted with { Weights = Array.ConvertAll(drifted.Weights, weight => weight / growth) };
        return new FundState(period + 1, diluted, result.FundSize * ((1 + result.NetReturn) * growth));
    }

    public PeriodResult Step(FundState fund, Rebalancer rebalancer)
    {
        RequireUsualSize(fund);
        var (period, problem) = (fund.Period, ProblemOf(fund));
        var (section, rebalance) =
            (problem.Section, Window.RebalancesOn(period, settings) ? Solve(problem, rebalancer) : Untraded(problem));
        var portfolio = rebalance.Portfolio ?? throw new BacktestEndedException($"{Text.Of(section.Date)}: {rebalance.Note}");
        var measures = portfolio.Measures;
        var unpaid = new PeriodResult
        {
            Status = rebalance.Status,
            Objective = measures.Objective,
            LowerBound = rebalance.LowerBound,
            Turnover = measures.Turnover,
            GrossReturn = 0,
            NetReturn = 0,
            BenchmarkReturn = 0,
            Names = measures.Names,
            TrackingError = measures.TrackingError,
            ActiveShare = measures.ActiveShare,
            Cost = measures.Cost,
            Cash = CashOf(measures.Invested, period),
            Short = measures.Short,
            Iterations = rebalance.Iterations,
            Note = (rebalance.Note + MissingReturns(period, section, portfolio)).Trim(),
            Portfolio = new Holdings(Array.ConvertAll(portfolio.Assets, position => section.Assets[position]), portfolio.Weights),
        };
        return WithReturns(unpaid, fund, section, portfolio.Assets);
    }

    public RebalanceProblem ProblemOf(FundState fund)
    {
        var section = market.Sections[fund.Period];
        var alpha = _alpha.On(fund.Period);
        return new RebalanceProblem(section, SettingsFor(fund), fund.Holdings, alpha, Excluded(section), _riskNoise?.On(section));
    }

    /// <summary>Its note says where one limit on an asset won over another.</summary>
    public Rebalance Solve(RebalanceProblem problem, Rebalancer rebalancer)
    {
        var rebalance = rebalancer.Run(problem, seed);
        if (rebalance.Portfolio is not { } portfolio)
        {
            return rebalance;
        }

        var notes = ForcedWeights(problem, portfolio) + HardLimitsPassed(problem, portfolio);
        return notes.Length == 0 ? rebalance : rebalance with { Note = (rebalance.Note + notes).Trim() };
    }

    /// <summary>What a portfolio chosen in a period has become by its end: w(1 + r)/(1 + gross).</summary>
    public Holdings Drift(Holdings chosen, int period)
    {
        var (section, earned) = (market.Sections[period], market.Returns[period]);
        var (grown, invested) = (new double[chosen.Assets.Length], 0.0);
        Array.ForEach(chosen.Weights, weight => invested += weight);
        var gross = CashOf(invested, period) * RiskFreeRate.Earned(section, settings);
        for (var i = 0; i < grown.Length; i++)
        {
            var assetReturn = OrZero(earned[section.PositionOf(chosen.Assets[i])]);
            grown[i] = chosen.Weights[i] * (1 + assetReturn);
            gross += chosen.Weights[i] * assetReturn;
        }

        return new Holdings(chosen.Assets, Array.ConvertAll(grown, weight => weight / (1 + gross)));
    }

    /// <summary>The spread, impact, fees and borrowing of trading from any holdings into a portfolio.</summary>
    public double CostOfReaching(Holdings chosen, FundState fund)
    {
        var problem = new RebalanceProblem(market.Sections[fund.Period], SettingsFor(fund), fund.Holdings);
        return Allocation.Of(problem.Plain, Array.ConvertAll(chosen.Assets, problem.Section.PositionOf), chosen.Weights).Measures.Cost;
    }

    public double BenchmarkReturn(int period) =>
        BenchmarkReturn(period, SectionOn(period), RiskFreeRate.Earned(market.Sections[period], settings));

    /// <summary>The benchmark as a portfolio. Cash has no holdings.</summary>
    public Holdings BenchmarkOn(int period)
    {
        var section = SectionOn(period);
        var members = Enumerable.Range(0, section.Count).Where(position => section.Benchmark[position] != 0).ToArray();
        return new Holdings(Array.ConvertAll(members, at => section.Assets[at]), Array.ConvertAll(members, at => section.Benchmark[at]));
    }

    private static double OrZero(double assetReturn) => double.IsNaN(assetReturn) ? 0 : assetReturn;

    // An asset that has left the universe is sold for cash.
    private static Rebalance Untraded(RebalanceProblem problem)
    {
        var kept = Allocation.Of(
            problem.Plain, [.. Enumerable.Range(0, problem.Section.Count)], problem.Plain.Previous.AsSpan(0, problem.Section.Count));
        return new Rebalance(RebalanceStatus.Drifted, kept, null, 0, "", null);
    }

    private static string HardLimitsPassed(RebalanceProblem problem, Allocation portfolio) => string.Concat(
        from limit in problem.HardLimitsThatGiveWay(portfolio)
        let move = new LimitMove(limit, limit.ValueIn(problem.Settings)!.Value, limit.Measure(portfolio))
        select $" Although it is hard, another limit on an asset wins over {move.AsBreach()}.");

    private IEnumerable<PeriodResult> Periods(int done, PeriodResult? last, int end, Func<FundState, PeriodResult> step)
    {
        for (var period = Window.First + done; period < end; period++)
        {
            last = step(last is null ? new FundState(period, Initial) : After(period - 1, last));
            yield return last;
            if (!HasValueLeft(last))
            {
                throw new BacktestEndedException($"{Text.Of(market.Sections[period + 1].Date)}: the portfolio has lost all its value.");
            }
        }
    }

    private void RequireUsualSize(FundState fund)
    {
        if (fund.Size is { } size && !(size is >= Flows.LeastFundSize and <= Flows.MostFundSize))
        {
            throw new BacktestEndedException(
                $"{Text.Of(market.Sections[fund.Period].Date)}: returns and flows have taken fund_size to {size:G3}, which no fund can be.");
        }
    }

    private PeriodResult Charged(PeriodResult solved, FundState fund)
    {
        RequireUsualSize(fund);
        var section = SectionOn(fund.Period);
        return WithReturns(solved, fund, section, Array.ConvertAll(solved.Portfolio!.Assets, section.PositionOf));
    }

    // All that trading_cost and risk_free_rate decide.
    private PeriodResult WithReturns(PeriodResult result, FundState fund, CrossSection section, int[] positions)
    {
        var (earned, cashReturn) = (market.Returns[fund.Period], RiskFreeRate.Earned(market.Sections[fund.Period], settings));
        var (gross, weights) = (result.Cash * cashReturn, result.Portfolio!.Weights);
        for (var i = 0; i < positions.Length; i++)
        {
            gross += weights[i] * OrZero(earned[positions[i]]);
        }

        return result with
        {
            GrossReturn = gross,
            NetReturn = gross - (settings.TradingCost * result.Turnover) - result.Cost,
            BenchmarkReturn = BenchmarkReturn(fund.Period, section, cashReturn),
            CashReturn = RiskFreeRate.Rate.WordIn(settings) is null ? null : cashReturn,
            FundSize = Flows.FundGrows(settings) ? Liquidity.FundSize.NumberIn(SettingsFor(fund)) : null,
        };
    }

    private string ForcedWeights(RebalanceProblem problem, Allocation portfolio)
    {
        var forced = problem.Plain.Forced.Count == 0 ? [] : problem.Plain.Forced
            .Where(pair => Math.Abs(portfolio.WeightOf(pair.Key) - pair.Value) <= Rows.Tolerance)
            .Select(pair => NameOf(problem.Section, pair.Key)).ToList();
        return forced.Count == 0
            ? ""
            : $" A halt or a limit on trading leaves no allowed weight for {Text.Sample(forced, 50)}, so the nearest one is taken.";
    }

    private StrategySettings SettingsFor(FundState fund) => fund.Size is { } size ? Liquidity.FundSize.With(settings, new(size)) : settings;

    // A flow waits for the next rebalance, so that it changes returns only through the trades that it causes.
    private double GrowthByFlows(int period)
    {
        if (!Flows.AreOn(settings) || period >= Window.End || !Window.RebalancesOn(period, settings))
        {
            return 1;
        }

        var growth = 1 + Flows.On(market.Sections[period], settings);
        for (var earlier = period - 1; !Window.RebalancesOn(earlier, settings); earlier--)
        {
            growth *= 1 + Flows.On(market.Sections[earlier], settings);
        }

        return growth;
    }

    private CrossSection SectionOn(int period) => Benchmark.Applied(new DatedColumns(market.Sections[period], settings));

    private double BenchmarkReturn(int period, CrossSection section, double cashReturn)
    {
        var (earned, total) = (market.Returns[period], Benchmark.IsCash(settings) ? cashReturn : 0);
        for (var position = 0; position < section.Count; position++)
        {
            total += section.Benchmark[position] * OrZero(earned[position]);
        }

        return total;
    }

    private double CashOf(double invested, int period) =>
        Window.RebalancesOn(period, settings) ? Invested.Cash(settings, invested) : Math.Abs(1 - invested) < NoCash ? 0 : 1 - invested;

    // One draw for each asset, for the whole backtest. Drawing on each date would force trades.
    private bool[]? Excluded(CrossSection section)
    {
        if (settings.DropAssets == 0)
        {
            return null;
        }

        var isDropped = _isDropped ??= Array.ConvertAll(
            market.AssetIds, id => new SeededRandom(seed, RandomPurpose.DroppedAssets, asset: SeededRandom.KeyOf(id)).NextUniform() < settings.DropAssets);
        var excluded = Array.ConvertAll(section.Assets, asset => isDropped[asset]);
        return excluded.Contains(false) ? excluded : throw new BacktestEndedException($"{Text.Of(section.Date)}: drop_assets has dropped every asset in the universe.");
    }

    private string NameOf(CrossSection section, int position) => Text.Quote(market.AssetIds[section.Assets[position]]);

    // The usual benchmark's were named when the data was read.
    private string MissingReturns(int period, CrossSection section, Allocation portfolio)
    {
        var members = Benchmark.IsUsual(settings) ? [] : Enumerable.Range(0, section.Count).Where(position => section.Benchmark[position] > 0);
        return Missing("the held", portfolio.Assets) + Missing("the benchmark's", members);

        string Missing(string whose, IEnumerable<int> positions) =>
            positions.Where(position => double.IsNaN(market.Returns[period][position]) && !market.Sections[period].IsHalted(position))
                .Select(position => NameOf(section, position)).ToList() is [_, ..] missing
                ? $" There is no return for {whose} {Text.Sample(missing, 10)} on {Text.Of(market.Sections[period + 1].Date)}, so 0 is used."
                : "";
    }
}
