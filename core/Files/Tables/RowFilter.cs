namespace Portfolio.Core.Files.Tables;

/// <summary>The conditions of --where on one table. A row must have one of the wanted values in each column, and no unwanted one.</summary>
internal sealed class RowFilter(IEnumerable<(int Position, RowCondition Condition)> conditions)
{
    private const int MostRemembered = 1000;

    private readonly Choice[] _choices =
        [.. conditions.GroupBy(each => each.Position, each => each.Condition).Select(column => new Choice(column.Key, [.. column]))];

    public int[] Positions => field ??= Array.ConvertAll(_choices, choice => choice.Position);

    public bool HasDroppedRows { get; private set; }

    /// <param name="number">Which of <see cref="Positions"/>.</param>
    /// <param name="cell">A row's cell there.</param>
    public bool Keeps(int number, ReadOnlySpan<char> cell)
    {
        var (choice, verdicts) = (_choices[number], _choices[number].Verdicts);
        var text = CellText.Clean(cell);
        if (!verdicts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var keeps))
        {
            keeps = choice.Allows(text.ToString());
            if (verdicts.Count < MostRemembered)
            {
                verdicts[text.ToString()] = keeps;
            }
        }

        HasDroppedRows |= !keeps;
        return keeps;
    }

    public bool Keeps(Func<int, string> cellAt) =>
        Enumerable.Range(0, _choices.Length).All(number => Keeps(number, cellAt(Positions[number])));

    /// <summary>Completes "no row is left by".</summary>
    public string Describe()
    {
        var flags = _choices.SelectMany(choice => choice.Conditions).Select(condition => condition.ToString());
        var last = _choices.Last(choice => choice.Verdicts.Count > 0);
        var values = last.Verdicts.Keys.Select(value => Text.Quote(value));
        return $"{Text.List([.. flags])}. In {Text.Quote(last.Conditions[0].Column)} it has {Text.Sample([.. values], 8)}";
    }

    private sealed record Choice(int Position, RowCondition[] Conditions)
    {
        public Dictionary<string, bool> Verdicts { get; } = new(StringComparer.Ordinal);

        public bool Allows(string cell)
        {
            var wanted = Array.FindAll(Conditions, condition => !condition.IsNegated);
            var isWanted = wanted.Length == 0 || wanted.Any(condition => IsSame(cell, condition.Value));
            return isWanted && !Conditions.Any(condition => condition.IsNegated && IsSame(cell, condition.Value));
        }

        // A code of 10 is saved as 10.0 where its column has gaps.
        private static bool IsSame(string cell, string value) => cell.Equals(value, StringComparison.OrdinalIgnoreCase)
            || (IsFigure(value) && IsFigure(cell) && NumberText.Read(value, DecimalMark.Point) is { } number
                && NumberText.Read(cell, DecimalMark.Point) == number);

        private static bool IsFigure(string text) => text.All(letter => char.IsAsciiDigit(letter) || letter is '.' or '-');
    }
}
