using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>Looks at each column that a study uses as a signal, for whether it may look ahead.</summary>
internal sealed class SignalCheck
{
    /// <summary>With the first configuration that has each.</summary>
    private readonly OrderedDictionary<(string Data, string Column, int Lag), StrategySettings> _used = [];

    public void Add(StrategySettings settings)
    {
        foreach (var column in Signals.TradedIn(settings))
        {
            _used.TryAdd((settings.Data, column, 0), settings);
            _used.TryAdd((settings.Data, column, settings.AlphaLag), settings);
        }

        foreach (var column in Sums.TiltsIn(settings))
        {
            _used.TryAdd((settings.Data, column, 0), settings);
        }
    }

    /// <summary>From the judged periods alone, so that none tells of a held-out return.</summary>
    /// <param name="markets">With the columns that the study names.</param>
    /// <param name="judged">The study's.</param>
    public List<string> Warnings(Dictionary<string, Market> markets, JudgedPeriods judged)
    {
        var (warnings, starts) = (new List<string>(), judged.Periods.Select(period => period.Start).ToHashSet());
        foreach (var signals in _used.GroupBy(signal => signal.Key.Data))
        {
            var market = markets[signals.Key];
            var (check, place) = (new LookAhead(market), signals.Key.Length > 0 ? $"{signals.Key}: " : "");
            foreach (var ((_, column, lag), settings) in signals.Where(signal => market.HasNumbers(signal.Key.Column)))
            {
                // Configurations that share no period are not judged, and nothing of theirs is held out.
                var window = Window.Of(market.Dates, settings);
                var periods = Enumerable.Range(window.First, window.Count)
                    .Where(period => starts.Count == 0 || starts.Contains(market.Sections[period].Date));
                double[] Values(int period) => new DatedColumns(market.Sections[period], settings).Numbers(column);
                if (check.Warning(column, Values, periods, lag) is { } warning)
                {
                    warnings.Add(place + warning);
                }
            }
        }

        return warnings;
    }
}
