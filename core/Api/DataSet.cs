using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Terms;

namespace Portfolio.Core;

/// <summary>A market in memory: each date's universe, alpha, benchmark and risk, and the returns between dates. Threads may share it.</summary>
public sealed class DataSet
{
    private DataSet(Market market, IEnumerable<string> notices) =>
        (Market, Dates, Notices) = (market, market.Dates, [.. notices, .. AbsentColumns.Notices(market.Columns)]);

    /// <summary>In order. A backtest rebalances on all but the last.</summary>
    public IReadOnlyList<DateOnly> Dates { get; }

    /// <summary>What was odd in the files, and what was done about it. Show them to someone.</summary>
    public IReadOnlyList<string> Notices { get; }

    internal Market Market { get; }

    /// <summary>Reads a data set's folder, with the checks of <c>portfolio check</c>. Further columns are checked when a strategy names them.</summary>
    /// <exception cref="InputException">The files have errors.</exception>
    public static DataSet Load(string folder)
    {
        var findings = new Findings();
        var market = DataSetReader.Read(folder, ReadingOptions.Default, findings, new ColumnRequest(KeepsFurther: true));
        findings.ThrowIfErrors();
        QualityFile.Replay(market!.Source!.Warnings ?? [], findings);
        return !market.Columns.HasFlag(MarketColumns.NoAlpha) || market.Source!.Columns.Keys.Except(market.OwnColumns).Any()
            ? new DataSet(market, findings.Notices)
            : throw new InputException($"{folder}: the universe has no column 'alpha', and no other that could be a signal.");
    }

    /// <summary>The synthetic market that <c>portfolio generate</c> writes.</summary>
    /// <param name="assets">The size of the universe.</param>
    /// <param name="periods">Four-week periods.</param>
    /// <param name="seed">The same seed gives the same market.</param>
    /// <exception cref="InputException">A size is out of range.</exception>
    public static DataSet Generate(int assets = 500, int periods = 130, long seed = 1) => new(MarketGenerator.Generate(new MarketRecipe(assets, periods, seed)), []);
}
