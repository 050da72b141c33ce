using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;
using static Portfolio.Core.Files.StatementColumns;

namespace Portfolio.Core.Files;

/// <summary>The table in a file of holdings, and each row's size. A broker's may have a section for each account.</summary>
internal sealed partial class Statement
{
    /// <summary>Weights that sum to more than this are percents.</summary>
    private const double MostAccounts = 20;

    private readonly InputFile _file;
    private readonly ReadingOptions _options;
    private readonly StatementSections _sections;

    /// <summary>Throws when the file has no such table.</summary>
    public Statement(string path, ReadingOptions options, Findings findings)
    {
        // A title shows only by the header after it, and a second account perhaps only at the end.
        (_file, _options, _sections) = (Unpacking.One(path), options, new StatementSections(options.Edits));
        Table = Read(needsMoney: false, new Findings());
        Table = Read(needsMoney: AreWeightsOfEachAccount, findings);
    }

    public Table Table { get; }

    public bool IsInWeights => Table.Has(Weight);

    public bool IsInShares => Table.Has(Shares);

    /// <summary>The column of weights, of values, or else of prices.</summary>
    public int SizePosition => Table.Header.PositionOf(IsInWeights ? Weight : IsInShares ? Price : Value);

    public string SizeName => IsInWeights ? Weight.Name : Value.Name;

    public int AccountCount => Math.Max(_sections.Count, CountOf(Account));

    /// <summary>Whether its weights come to more than one whole, as each account's own do.</summary>
    public bool AreWeightsOfEachAccount
    {
        get
        {
            var sum = Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) != PositionKind.Total)
                .Select(row => Table.NumbersAt(SizePosition)[row]).Where(double.IsFinite).Sum();
            return IsInWeights && AccountCount > 1 && sum / (sum > MostAccounts ? 100 : 1) > 1.02;
        }
    }

    /// <summary>Whether it has the portfolio on several dates. Lots' dates are scattered, and cash has none.</summary>
    public bool HasSnapshots
    {
        get
        {
            if (CountOf(Date) is not (> 1 and var dates))
            {
                return false;
            }

            var rows = Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) != PositionKind.Total).ToList();
            var mostLines = rows.CountBy(row => Table.Texts(PositionRows.Asset)[row]).Max(asset => asset.Value);
            return dates < 2 * mostLines && rows.TrueForAll(row => PositionRows.IsId(Table.Texts(Date)[row]));
        }
    }

    public string DateName => Table.Header.Cells[Table.Header.PositionOf(Date)];

    /// <summary>Whether an asset may have several lines. In a plain list of weights, that is a mistake.</summary>
    public bool MayHaveLots => !IsInWeights || AccountCount > 1 || Table.Header.Cells.Any(OfALot().IsMatch);

    /// <summary>NaN where it has none.</summary>
    public double SizeOf(int row, PositionKind kind)
    {
        var size = Table.NumbersAt(SizePosition)[row];
        if (!IsInShares)
        {
            return size;
        }

        // A contract is for many shares, and a bond's price is a percent.
        var (shares, isBond) = (Table.Numbers(Shares)[row], PositionRows.IsBond(Table, row));
        return kind switch
        {
            PositionKind.Cash when !(size > 0) => shares,
            PositionKind.Cash when double.IsNaN(shares) => size,
            PositionKind.Cash => shares * size,
            PositionKind.Security when !isBond => shares * size,
            _ => double.NaN,
        };
    }

    /// <summary>The row's word for a trade or a short, if it has one.</summary>
    public string? SaleIn(int row) => Table.Has(Side) && Sale().IsMatch(Table.Texts(Side)[row]) ? Table.Texts(Side)[row] : null;

    /// <summary>Whether one of an asset's rows calls itself a total.</summary>
    public bool HasSummary(string asset) => _sections.HasSummary(asset);

    [GeneratedRegex(@"\blots?\b|open(ed|ing)? ?date|acquired|acquisition|purchase", RegexOptions.IgnoreCase)]
    private static partial Regex OfALot();

    [GeneratedRegex(@"^(s|sell|sold|sale|short|you (bought|sold))\b", RegexOptions.IgnoreCase)]
    private static partial Regex Sale();

    private int CountOf(ColumnSpec spec) => !Table.Has(spec) ? 0
        : Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) == PositionKind.Security)
            .Select(row => Table.Texts(spec)[row]).Where(cell => cell.Length > 0).Distinct().Count();

    private Table Read(bool needsMoney, Findings findings) => TableFile.Read(_file, [InWeights], _options, findings, preview =>
        Find(preview, needsMoney) is { } layout
            ? layout with { KindOfRow = _sections.Begin(layout.Header, PositionRows.NotesBeside(layout.Header, SizeIn(layout.Header))) }
            : null);
}
