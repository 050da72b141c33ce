using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

internal enum ColumnUse
{
    Numbers,

    /// <summary>Numbers, groups, or one group as COLUMN.LABEL.</summary>
    Sum,

    /// <summary>Groups, or one group as COLUMN.LABEL.</summary>
    Groups,

    /// <summary>Numbers, or words such as yes and no.</summary>
    Flags,

    /// <summary>Numbers that sum to about 1 on each date.</summary>
    Weights,

    /// <summary>One number for each date, on any or all of its rows.</summary>
    Rate,

    /// <summary>Likewise, but a date may have none.</summary>
    Flow,

    /// <summary>It is only named, and need not be read.</summary>
    Mention,
}

/// <summary>A column that a setting makes a term read.</summary>
/// <param name="Setting">The setting's name, for messages.</param>
/// <param name="Name">The column's, as it was typed.</param>
/// <param name="Use">What it must hold.</param>
internal sealed record ColumnNeed(string Setting, string Name, ColumnUse Use = ColumnUse.Numbers)
{
    public bool MayNameGroups => Use is ColumnUse.Sum or ColumnUse.Groups;

    public bool MayBeAbsent { get; init; }

    public bool MayBeEmpty { get; init; }

    /// <summary>Whether lags and smoothing read it on earlier dates too.</summary>
    public bool IsSignal { get; init; }

    /// <summary>What its numbers may be; null for any.</summary>
    public NumberRange? Range { get; init; }

    /// <summary>For a setting that takes a number or a column, in which an empty cell means none.</summary>
    public static IEnumerable<ColumnNeed> IfNamed(TermSetting setting, StrategySettings settings, NumberRange range) =>
        setting.WordIn(settings) is { } name ? [new(setting.Name, name) { MayBeEmpty = true, Range = range with { MayBeOff = false } }] : [];
}
