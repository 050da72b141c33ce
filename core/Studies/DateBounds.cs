using Portfolio.Core.Settings;

namespace Portfolio.Core.Studies;

/// <summary>Dates that no backtest may go beyond, whatever its own first_date and last_date. Null is no bound.</summary>
internal sealed record DateBounds(DateOnly? First, DateOnly? Last)
{
    public StrategySettings AppliedTo(StrategySettings settings) => settings with
    {
        FirstDate = settings.FirstDate is null || settings.FirstDate < First ? First : settings.FirstDate,
        LastDate = settings.LastDate is null || settings.LastDate > Last ? Last : settings.LastDate,
    };
}
