using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation;

/// <summary>Tells the user where prepared data may mislead: what was assumed, and what looks ahead.</summary>
internal static class Caveats
{
    private const int AssetsAFactor = 3;

    public static void Note(Recipe recipe, Sources sources, Schedule schedule, Findings findings)
    {
        NoteAssumptions(sources, schedule, findings);
        NoteSpacing(sources, schedule, findings);
        NoteShortHistory(recipe, sources.Prices, schedule, findings);
    }

    /// <summary>For a model with named factors.</summary>
    public static void NoteFactors(Market market, EstimatedFactors factors, Findings findings)
    {
        var idle = factors.Names
            .Where((_, factor) => factors.ByDate!.All(date => !date.Exposures[factor].ContainsAnyExcept(0)))
            .Select(name => Text.Quote(name)).ToList();
        if (idle.Count > 0)
        {
            findings.Notice($"The risk model in effect leaves out {Text.Sample(idle)}, to which no asset is exposed on any date.");
        }

        var (fewest, used) = (market.Sections.MinBy(section => section.Count)!, factors.Names.Count - idle.Count);
        if (fewest.Count < AssetsAFactor * used)
        {
            findings.Notice(
                $"On {Text.Of(fewest.Date)} there are {Text.Count(fewest.Count, "asset")}, "
                + $"too few to measure {Text.Count(used, "factor")} well.");
        }
    }

    /// <summary>A sweep would compare no signal under a signal's name.</summary>
    public static void NoteIdleSignals(Recipe recipe, MarketSource source, Findings findings)
    {
        foreach (var name in recipe.Signals.Select(each => each.Name).Concat(recipe.Scores.Select(each => each.Name)))
        {
            if (source.Columns[name].Value.ByDate.All(cells => !cells.Numbers!.AsSpan().ContainsAnyExcept(0)))
            {
                findings.Notice($"The signal {Text.Quote(name)} is 0 on every date. It may cover too few prices, or be alike for all.");
            }
        }
    }

    private static void NoteShortHistory(Recipe recipe, Panel prices, Schedule schedule, Findings findings)
    {
        foreach (var (name, signal) in recipe.Signals.Prepend(("alpha", recipe.Signal)).Where(each => each.Signal.Months is not null))
        {
            var early = schedule.Dates.Count(date => date.AddMonths(-signal.MonthsBack).AddDays(Schedule.FreshDays) < prices.Dates[0]);
            if (early > 0)
            {
                findings.Notice(
                    $"{name} looks back {Text.Count(signal.MonthsBack, "month")}, and the prices start on {Text.Of(prices.Dates[0])}. "
                    + $"So on the first {Text.Count(early, "date")} it covers less. Choose a later --start to compare it fairly.");
            }
        }
    }

    private static void NoteAssumptions(Sources sources, Schedule schedule, Findings findings)
    {
        if (schedule.TradeLag > 0)
        {
            findings.Notice(
                $"Trades are made {Text.Count(schedule.TradeLag, "price date")} after each date, so every period's returns start and end "
                + "that much later than its dates say.");
        }

        if (sources.Benchmark is null && sources.Caps is null)
        {
            findings.Notice("With no market caps or benchmark weights, the benchmark is equal-weighted.");
        }

        if (sources is { CapsAreSnapshot: true, Caps: { } caps } && caps.Dates[^1] > schedule.Dates[0])
        {
            findings.Notice($"{caps.Path} looks ahead: its caps are a snapshot from as late as {Text.Of(caps.Dates[^1])}, rolled back by prices, so earlier dates know of later share counts. Give a series with --caps.");
        }

        if (sources.Membership is null && sources.Benchmark is null)
        {
            findings.Notice(Flaw.OfSurvivors);
        }
    }

    private static void NoteSpacing(Sources sources, Schedule schedule, Findings findings)
    {
        var (prices, dates) = (sources.Prices, schedule.Dates);
        if (dates.Zip(dates.Skip(1)).Count(period => schedule.PricedOn(period.First) == schedule.PricedOn(period.Second)) is > 0 and var still)
        {
            findings.Notice($"{prices.Path}: there are no new prices in {Text.Count(still, "period")}, where every return is 0. Choose an --every that suits the prices.");
        }

        if (Array.FindAll(dates, schedule.IsStaleOn) is [var stale, ..] allStale)
        {
            findings.Notice($"{prices.Path}: on {Text.Count(allStale.Length, "date")} the latest prices are over a week old. {Text.Of(stale)} trades at those of {Text.Of(schedule.PricedOn(stale))}, "
                + "and knows nothing later. Choose a --start and --every that fall on price dates.");
        }

        foreach (var panel in new[] { sources.Alphas, sources.Benchmark }.OfType<Panel>().Concat(sources.Scores.Select(each => each.Panel)))
        {
            if (Array.FindAll(dates, date => panel.CountUpTo(date) > panel.CountUpTo(schedule.KnownOn(date))) is [var early, ..] allEarly)
            {
                findings.Notice($"{panel.Path}: on {Text.Count(allEarly.Length, "date")}, from {Text.Of(early)}, its latest values are newer than the prices. They would look ahead, so earlier ones are used.");
            }
        }

        if (Array.FindAll(dates, date => schedule.IsUnusual(schedule.WindowOn(date))) is [var uneven, ..])
        {
            findings.Notice($"{prices.Path}: the spacing of its dates changes in the window up to {Text.Of(uneven)}. Risk is annualised by the time that each window covers, and --window counts dates.");
        }
    }
}
