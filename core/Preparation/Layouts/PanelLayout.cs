using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>A layout of a panel, and how its table becomes series.</summary>
/// <param name="Where">The table in its file.</param>
/// <param name="Description">Completes "read as".</param>
/// <param name="Collect">Adds the table's series to a draft.</param>
internal sealed record PanelLayout(Layout Where, string Description, Action<Table, PanelDraft> Collect) : Layout(Where);
