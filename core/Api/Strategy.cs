using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core;

/// <summary>One configuration of the strategy, with the settings and the results of the <c>portfolio</c> command. It never changes, and threads may share it.</summary>
public sealed class Strategy
{
    private static readonly ThreadLocal<Rebalancer> Rebalancers = new(() => new Rebalancer());

    private readonly StrategySettings _settings;

    /// <summary>The default settings, which are the paper's, with the certified method.</summary>
    public Strategy() => _settings = new StrategySettings();

    internal Strategy(StrategySettings settings) => _settings = settings;

    /// <summary>A copy with one setting changed, such as <c>With("method", "published")</c> or <c>With("max_names", "off")</c>.</summary>
    /// <exception cref="InputException">There is no such setting, or it cannot have that value.</exception>
    public Strategy With(string setting, string value) => new(SettingCatalog.Find(setting).Write(_settings, value));

    /// <summary>A copy with one setting changed, such as <c>With("lambda", 0.5)</c>.</summary>
    /// <exception cref="InputException">There is no such setting, or it cannot have that value.</exception>
    public Strategy With(string setting, double value) => With(setting, Text.Of(value));

    /// <summary>Chooses a portfolio on one date.</summary>
    /// <param name="data">The market.</param>
    /// <param name="date">One of its dates.</param>
    /// <param name="holdings">Weights by asset id before trading, with shorts negative; null for cash.</param>
    /// <param name="seed">For the published method, and random settings such as alpha_noise.</param>
    /// <exception cref="InputException">The date is not in the data, a weight or a named column is unfit, or limits contradict each other.</exception>
    public RebalanceResult Rebalance(DataSet data, DateOnly date, IReadOnlyDictionary<string, double>? holdings = null, long seed = 1)
    {
        var period = Array.FindIndex(data.Market.Sections, section => section.Date == date) is >= 0 and var found ? found : throw new InputException($"The data set has no date {Text.Of(date)}.");
        var (market, settings) = FittedTo(data, new Window(period, 1));
        var before = Checked(market, holdings);
        var backtest = new Backtest(market, BorrowCost.WithCalendar(settings, data.Dates), seed, before);
        var problem = backtest.ProblemOf(new FundState(period, before));
        return new RebalanceResult(market, market.Sections[period], backtest.Solve(problem, Rebalancers.Value!));
    }

    /// <summary>Runs every period from first_date to last_date, on the calling thread.</summary>
    /// <param name="data">The market.</param>
    /// <param name="holdings">Weights by asset id at the start, with shorts negative; null for cash.</param>
    /// <param name="seed">For the published method, and random settings such as alpha_noise.</param>
    /// <exception cref="InputException">A weight or a named column is unfit, limits contradict each other, or the dates do not tell the periods in a year.</exception>
    public BacktestResult Backtest(DataSet data, IReadOnlyDictionary<string, double>? holdings = null, long seed = 1)
    {
        var (perYear, window) = (Window.PeriodsPerYear([.. data.Dates], _settings), Window.Checked([.. data.Dates], _settings));
        var ((market, settings), periods) = (FittedTo(data, window), new List<PeriodResult>());
        settings = settings with { PeriodsPerYear = perYear };
        var backtest = new Backtest(market, settings, seed, Checked(market, holdings));
        try
        {
            periods.AddRange(backtest.Run(Rebalancers.Value!));
            return new BacktestResult(market, backtest.Window, periods, BacktestSummary.OfWhole(periods, settings), failure: null);
        }
        catch (BacktestEndedException ended)
        {
            return new BacktestResult(market, backtest.Window, periods, summary: null, ended.Message);
        }
    }

    private Holdings Checked(Market market, IReadOnlyDictionary<string, double>? weights) =>
        weights is null ? Holdings.Cash
        : !weights.Values.All(weight => Math.Abs(weight) <= ProblemDraft.LargestWeight) ? throw new InputException("Holdings must be shares of the fund.")
        : weights.Values.Sum() <= 1 + 1e-6 || Invested.RangeIn(_settings).Upper > 1 ? Holdings.Of(market, weights)
        : throw new InputException("Holdings must be weights that sum to 1 at most, unless max_invested is above 1.");

    private (Market Market, StrategySettings Settings) FittedTo(DataSet data, Window window)
    {
        var (settings, columns) = (_settings.SupportedBy(data.Market.Columns), new ColumnBinder(data.Market, new Findings()));
        var dates = (window.First..window.End, window.SignalDates(settings));
        columns.Add(TermCatalog.Check(settings) is { } found ? throw new InputException(found.Message) : settings, dates);
        return (columns.Bound(), settings);
    }
}
