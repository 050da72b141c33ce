using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>A portfolio's return in each period, beside the two that it is measured against.</summary>
internal sealed record ReturnSeries(double[] Own, double[] Benchmark, double[] RiskFree)
{
    public int Count => Own.Length;

    /// <summary>After costs.</summary>
    public static ReturnSeries NetOf(IReadOnlyList<PeriodResult> periods, StrategySettings settings)
    {
        var series = new ReturnSeries(new double[periods.Count], new double[periods.Count], new double[periods.Count]);
        var fixedRate = RiskFreeRate.IfFixed(settings);
        for (var t = 0; t < periods.Count; t++)
        {
            series.Own[t] = periods[t].NetReturn;
            series.Benchmark[t] = periods[t].BenchmarkReturn;
            series.RiskFree[t] = fixedRate ?? periods[t].CashReturn!.Value;
        }

        return series;
    }

    /// <summary>With cash that earns nothing.</summary>
    public static ReturnSeries Against(double[] own, double[] benchmark) => new(own, benchmark, new double[own.Length]);

    public double[] Active() => Less(Benchmark);

    public double[] OverRiskFree() => Less(RiskFree);

    public ReturnSeries Take(int periods) => new(Own[..periods], Benchmark[..periods], RiskFree[..periods]);

    private double[] Less(double[] other)
    {
        var difference = new double[Count];
        for (var t = 0; t < Count; t++)
        {
            difference[t] = Own[t] - other[t];
        }

        return difference;
    }
}
