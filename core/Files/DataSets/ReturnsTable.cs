using MathNet.Numerics.Statistics;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Files.DataSets;

/// <summary>returns.csv, checked. A return dated t belongs to the period that ends at t.</summary>
internal sealed class ReturnsTable
{
    /// <summary>A typical move of more than this in one period is a percent figure.</summary>
    private const double ImplausibleMedian = 0.4;

    private const int EnoughToShowLosses = 10;

    private readonly Table _table;
    private readonly DatedRows _rows;

    public ReturnsTable(string path, ReadingOptions options, Findings findings)
    {
        _table = TableFile.Read(path, Schemas.Returns, options, findings);
        _rows = new DatedRows(_table, findings);
        var returns = _table.Numbers(Schemas.Return).ToArray();
        var sizes = returns.Where(double.IsFinite).Select(Math.Abs).ToArray();
        var median = sizes.Length > 0 ? ArrayStatistics.MedianInplace(sizes) : throw new InputException($"{path}: the column of returns has no values.");
        if (median > ImplausibleMedian && sizes.Length >= EnoughToShowLosses && returns.Count(earned => earned < 0) < 0.01 * sizes.Length)
        {
            findings.Notice(
                $"{path}: the returns look like prices or growth factors: "
                + $"half are larger than {Text.Brief(median)}, and hardly any is a loss. "
                + "Write a gain of 1.5% as 0.015.");
        }
        else if (median > ImplausibleMedian)
        {
            findings.Notice($"{path}: the returns look like percents: half are larger than {Text.Brief(median)}. Write 1.5% as 0.015, or with its percent sign.");
        }

        foreach (var row in Enumerable.Range(0, returns.Length).Where(row => returns[row] < -1))
        {
            findings.Error($"{_table.Place(row)}: return is {Text.Of(returns[row])}, which is below -100%.", "total loss");
        }
    }

    public IReadOnlyList<string> AssetIds => _table.Texts(ColumnSpec.Asset).Values;

    /// <summary>Reports returns that would be silently dropped, because no period ends on their date.</summary>
    public void CheckDates(DateOnly[] universeDates, Findings findings)
    {
        foreach (var date in _rows.Dates.Where(date => date > universeDates[0] && date < universeDates[^1] && Array.BinarySearch(universeDates, date) < 0))
        {
            findings.Error($"{_table.Place(_rows[date].Min())}: no period ends on {Text.Of(date)}, as the universe does not have that date. Give one return for each period, dated at its end.", "stray date");
        }

        if (universeDates.Length > 1 && HasReturnsOn(universeDates[0]) && !HasReturnsOn(universeDates[^1]))
        {
            findings.Notice(
                $"{_table.Path}: it has returns on the first date, {Text.Of(universeDates[0])}, "
                + "and none on the last, so they look like forward returns, dated at the start "
                + "of their period. Each is taken to be of the period that ends on its date, "
                + "so forward ones would be earned by the weights of the date before. Date them at the end.");
        }

        if (universeDates.Length > 1 && universeDates.Skip(1).All(date => _rows[date].Length == 0))
        {
            findings.Error($"{_table.Path}: no return is dated at the end of a period. The universe's periods end from {Text.Of(universeDates[1])} to {Text.Of(universeDates[^1])}.");
        }
    }

    /// <summary>What a cross-section's assets earn until the next date; NaN where there is no row.</summary>
    public double[] Earned(CrossSection section, DateOnly end, string[] assetIds)
    {
        var rows = _rows.Find(end, Array.ConvertAll(section.Assets, asset => assetIds[asset]));
        var returns = _table.Numbers(Schemas.Return);
        var earned = new double[rows.Length];
        for (var asset = 0; asset < earned.Length; asset++)
        {
            earned[asset] = rows[asset] < 0 ? double.NaN : returns[rows[asset]] + 0.0;
        }

        return earned;
    }

    private bool HasReturnsOn(DateOnly date) => _rows[date].Any(row => !double.IsNaN(_table.Numbers(Schemas.Return)[row]));
}
