using System.Runtime.InteropServices;

namespace Portfolio.Core.Files.Tables;

/// <summary>A column of numbers, with NaN for a cell that is empty or at fault.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="name">Its header.</param>
/// <param name="spec">What it may hold.</param>
internal sealed class NumberColumn(string path, string name, ColumnSpec spec)
{
    private readonly List<string?> _signs = [];

    public List<double> Values { get; } = [];

    /// <summary>From a row under the header.</summary>
    public Unit? Unit { get; set; }

    /// <summary>Whether its cells show their percents, so that a unit of % is already allowed for.</summary>
    public bool HasPercentSigns { get; set; }

    public bool HasSigns => _signs.Count > 0;

    /// <summary>Kept apart until the end, when a column that is all text may turn out to be one of notes.</summary>
    public Findings? Faults { get; private set; }

    /// <summary>The first cell at fault.</summary>
    public string? FirstWord { get; private set; }

    public bool HasNumbers => CollectionsMarshal.AsSpan(Values).ContainsAnyExcept(double.NaN);

    /// <summary>Adds a value that a typed file already holds as a number.</summary>
    public void Add(double value, int line)
    {
        if (double.IsFinite(value))
        {
            Values.Add(value);
        }
        else
        {
            AddNonNumber(Text.Of(value), line);
        }
    }

    /// <summary>Adds a number that was written with a currency, or with none.</summary>
    public void Add(double value, string? currency)
    {
        if (currency is not null)
        {
            _signs.AddRange(Enumerable.Repeat<string?>(null, Values.Count - _signs.Count));
            _signs.Add(currency);
        }

        Values.Add(value);
    }

    /// <summary>The currency that a cell was written with.</summary>
    public string? SignAt(int row) => row < _signs.Count ? _signs[row] : null;

    /// <summary>Once all of it is read.</summary>
    public void ApplyUnit()
    {
        for (var row = 0; Unit is { Power: not 0 } && !HasPercentSigns && row < Values.Count; row++)
        {
            Values[row] = Unit.Scale(Values[row]);
        }
    }

    public void AddNonNumber(ReadOnlySpan<char> text, int line)
    {
        if (spec.TakesFlags && !text.IsEmpty && FlagText.Read(text.ToString()) is { } isSet)
        {
            Values.Add(isSet ? 1 : 0);
            return;
        }

        var isBlank = NumberText.IsBlank(text)
            || (spec.NanIsEmpty && text.Equals("nan", StringComparison.OrdinalIgnoreCase))
            || (spec.LetterIsEmpty && text.TrimStart('.') is [>= 'A' and <= 'Z']);
        if (!(isBlank && spec.MayBeEmpty))
        {
            FirstWord ??= text.ToString();
            var cause = text.IsEmpty ? "is empty" : $"is {Text.Quote(text)}, which is not a {(NumberText.IsNonFinite(text) ? "finite " : "")}number";
            (Faults ??= new()).Error($"{path}, line {line}: {name} {cause}.", $"number {path} {spec.Name}");
        }

        Values.Add(double.NaN);
    }
}
