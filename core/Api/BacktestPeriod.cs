using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;

namespace Portfolio.Core;

/// <summary>One rebalance of a backtest, and what it earned until the next date.</summary>
public sealed class BacktestPeriod
{
    private readonly Market _market;
    private readonly PeriodResult _result;

    internal BacktestPeriod(Market market, DateOnly date, PeriodResult result) => (_market, Date, _result) = (market, date, result);

    /// <summary>Of the rebalance.</summary>
    public DateOnly Date { get; }

    /// <summary>How good the portfolio is known to be.</summary>
    public RebalanceStatus Status => _result.Status;

    /// <summary>The held assets by id, as chosen. Shorts are negative.</summary>
    public IReadOnlyDictionary<string, double> Weights => field ??= _result.Portfolio!.Assets.Select(asset => _market.AssetIds[asset]).Zip(_result.Portfolio.Weights).ToDictionary();

    /// <summary>Buys plus sells, as a share of the portfolio.</summary>
    public double Turnover => _result.Turnover;

    /// <summary>Before trading costs.</summary>
    public double GrossReturn => _result.GrossReturn;

    /// <summary>After trading costs.</summary>
    public double NetReturn => _result.NetReturn;

    /// <summary>Spread, impact, fees and borrowing, as a share of the fund. The flat trading cost is not in it.</summary>
    public double Cost => _result.Cost;

    /// <summary>1 less the sum of the weights.</summary>
    public double Cash => _result.Cash;

    /// <summary>The size of all short positions.</summary>
    public double ShortExposure => _result.Short;

    /// <summary>In money, at the rebalance. Null unless fund_growth is true.</summary>
    public double? FundSize => _result.FundSize;

    /// <summary>The benchmark pays no costs.</summary>
    public double BenchmarkReturn => _result.BenchmarkReturn;

    /// <summary>Why the status is a fallback, which weights were forced, and which assets had no return. Usually empty.</summary>
    public string Note => _result.Note;
}
