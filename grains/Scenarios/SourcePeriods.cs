using Portfolio.Core.Backtests;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Scenarios;

/// <summary>The stored periods of the scenario whose portfolios another takes, a page at a time.</summary>
/// <param name="pages">Reads them.</param>
/// <param name="sourceId">Null for none.</param>
internal sealed class SourcePeriods(PageReader pages, string? sourceId)
{
    private PeriodResult[] _page = [];
    private int _number = -1;

    /// <summary>Those from this one to the end of its page. Empty where the source has none, or they cannot be read.</summary>
    public async Task<PeriodResult[]> From(int period)
    {
        var (number, place) = Math.DivRem(period, PeriodPage.Size);
        if (sourceId is not null && number != _number)
        {
            (_page, _number) = (await pages.PeriodsIfAny(sourceId, number), number);
        }

        return place < _page.Length ? _page[place..] : [];
    }
}
