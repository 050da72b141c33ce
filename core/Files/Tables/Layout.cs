namespace Portfolio.Core.Files.Tables;

internal enum RowKind
{
    Data,
    Note,

    /// <summary>The table has ended, and the rest of the file is something else.</summary>
    End,
}

/// <summary>Where a table lies in its file, and what its columns are.</summary>
/// <param name="Header">The columns.</param>
/// <param name="Line">The last line before the data.</param>
internal record Layout(Header Header, int Line)
{
    /// <summary>Tells a row's kind from its cells, where not all are data.</summary>
    public Func<string[], RowKind>? KindOfRow { get; init; }

    /// <summary>Whether a header with no rows is no error.</summary>
    public bool MayBeEmpty { get; init; }
}

/// <summary>Returns null for a file that is none of its layouts.</summary>
internal delegate Layout? Recogniser(Preview preview);
