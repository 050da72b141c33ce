using System.Collections.Immutable;

namespace Portfolio.Core.Settings;

/// <summary>A number, or a word such as a column's name. With neither it is off.</summary>
/// <param name="Number">Beside a column's name, how far a relaxation has widened that column's limits.</param>
/// <param name="Word">The word.</param>
internal readonly record struct SettingValue(double? Number, string? Word = null)
{
    public static readonly SettingValue Off;
}

/// <summary>The settings of terms that are not at their defaults, by name.</summary>
internal sealed record TermValues(ImmutableSortedDictionary<string, SettingValue> ByName)
{
    public static readonly TermValues None = new(ImmutableSortedDictionary.Create<string, SettingValue>(StringComparer.Ordinal));

    public bool Equals(TermValues? other) => other is not null && ByName.SequenceEqual(other.ByName);

    public override int GetHashCode() => ByName.Count;
}
