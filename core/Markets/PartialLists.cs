namespace Portfolio.Core.Markets;

/// <summary>Finds the dates on which a benchmark lists far fewer members than it does around then.</summary>
internal static class PartialLists
{
    private const int Neighbours = 12;

    public static IEnumerable<Flaw> In(string path, IReadOnlyList<(DateOnly Date, int Count)> lists) =>
        from list in lists.Index()
        let before = lists.Take(list.Index).TakeLast(Neighbours).Select(each => each.Count)
        let usual = before.Concat(lists.Skip(list.Index + 1).Take(list.Index == 0 ? 1 : 0).Select(each => each.Count))
            .DefaultIfEmpty().Max()
        where list.Item.Count < 0.7 * usual && usual - list.Item.Count > 2
        select new Flaw("partial date", "", list.Item.Date, usual / (list.Item.Count + 1.0),
            $"{path}: {Text.Of(list.Item.Date)} lists only {Text.Count(list.Item.Count, "member")}, where a date near it has {usual:N0}. "
            + "Each date is taken to be the whole benchmark, so the others leave it.");
}
