namespace Portfolio.Core.Preparation.Quality;

/// <summary>Names each asset whose prices stop while it is in the universe, and says what its holders get.</summary>
internal static class HaltFlaws
{
    /// <summary>A decision cannot know of a halt that starts before its trade, which is then made at a price that nobody could get.</summary>
    public static void NoteLateTrades(Panel prices, Schedule schedule, Listings listings, Findings findings)
    {
        for (var number = 0; schedule.TradeLag > 0 && number < schedule.Dates.Length - 1; number++)
        {
            var traded = schedule.TradedOn(schedule.Dates[number]);
            foreach (var listing in listings.ByDate[number]
                .Where(each => !each.IsHalted && listings.DelistingBy(each.Asset, traded) is null))
            {
                var asset = listings.AssetIds[listing.Asset];
                var (series, last) = (prices.ByAsset[asset], prices.ByAsset[asset].IndexAsOf(traded));
                if (series.Dates[last] < traded && last + 1 < series.Dates.Length)
                {
                    var move = (series.Values[last + 1] / series.Values[last]) - 1;
                    findings.Add(new Flaw("trade with no price", asset, traded, Math.Abs(move),
                        $"{prices.Path}: {Text.Quote(asset)} has no price on {Text.Of(traded)}, when a lagged trade is due. It trades at "
                        + $"that of {Text.Of(series.Dates[last])}, so a seller escapes its next move of {Text.Change(move)}."));
                }
            }
        }
    }

    public static void Note(Recipe recipe, Panel prices, Schedule schedule, Listings listings, Findings findings)
    {
        var stops =
            from period in Enumerable.Range(0, schedule.Dates.Length - 1)
            from listing in listings.ByDate[period]
            let series = prices.ByAsset[listings.AssetIds[listing.Asset]]
            let end = schedule.Dates[period + 1]
            where schedule.HasStoppedTrading(series, end) || listings.DelistingBy(listing.Asset, end) is not null
            group period by (listing.Asset, Last: series.IndexAsOf(end));
        var (hasHalts, hasEndings) = (false, false);
        foreach (var stop in stops)
        {
            var (asset, last, period) = (listings.AssetIds[stop.Key.Asset], stop.Key.Last, stop.Max());
            var (series, end, ending) = (prices.ByAsset[asset], schedule.Dates[period + 1], prices.Endings.GetValueOrDefault(asset));
            var isKept = listings.ByDate[period + 1].Any(listing => listing.Asset == stop.Key.Asset);
            var delisting = listings.DelistingBy(stop.Key.Asset, end);
            var sale = delisting is { } earned ? $"It is delisted there, with a return of {Text.Change(earned)}"
                : isKept ? "It stays frozen, since nothing says that it is delisted"
                : $"It is {(stop.Count() > 1 ? "frozen, and then " : "")}sold at that price on {Text.Of(end)}";
            var fact = $"{prices.Path}: {Text.Quote(asset)} has no price after {Text.Of(series.Dates[last])}";
            if (last + 1 < series.Dates.Length)
            {
                var (resumed, move) = (series.Dates[last + 1], (series.Values[last + 1] / series.Values[last]) - 1);
                hasHalts |= isKept;
                Add(isKept ? "halt" : "unearned move", Math.Abs(move), $"{fact} until {Text.Of(resumed)}. " + (isKept
                    ? $"It is frozen, and its holders earn its move of {Text.Change(move)} across the gap."
                    : $"{sale}, so nobody earns its move of {Text.Change(move)} across the gap. "
                        + "See --longest-halt and --delisting-return."));
            }
            else if (ending is { Return: -1 } && delisting is not null)
            {
                Add("total loss", 1,
                    $"{prices.Path}: {Text.Quote(asset)} is worth 0 from {Text.Of(ending.Date)}, so its holders lose all. "
                    + "If 0 means no price, see --corrections.", ending.Date);
            }
            else if (ending?.Return is { } missed && delisting is null && !isKept)
            {
                Add("unearned move", Math.Abs(missed), $"{fact}. {sale}, so nobody earns its return of {Text.Change(missed)} "
                    + $"on {Text.Of(ending.Date)}. See --longest-halt and --delisting-return.");
            }
            else if (ending?.Return is null || delisting is null)
            {
                hasEndings |= ending is null && delisting is not null;
                var advice = recipe.DelistingReturn is null ? " If it failed or was taken over, see --delisting-return." : "";
                Add("prices end", stop.Count(), $"{fact}. {sale}.{advice}");
            }

            void Add(string kind, double size, string message, DateOnly? date = null) =>
                findings.Add(new Flaw(kind, asset, date ?? series.Dates[last], size, message));
        }

        if (hasHalts && hasEndings)
        {
            findings.Notice(
                "--delisting-return tells a delisting from a halt by whether prices come back. "
                + "That looks ahead, unless each delisting was known when it happened.");
        }
    }
}
