using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>
/// The piece rows and counts at their prices, and the charges, as one constant and one slope for each piece of each entry.
/// </summary>
internal sealed class FoldedRows
{
    private readonly Matrix _constants = new();
    private readonly Matrix _slopes = new();
    private bool _hasConstants;
    private bool _hasSlopes;

    /// <summary>By piece. Empty when all are 0.</summary>
    public Span<double> Constants => _hasConstants ? _constants.All : [];

    /// <summary>Likewise.</summary>
    public Span<double> Slopes => _hasSlopes ? _slopes.All : [];

    public void Fold(AssetTable table, ReadOnlySpan<double> prices)
    {
        (_hasConstants, _hasSlopes) = (false, false);
        Add(table, table.Charges.Constants, 1, _constants, ref _hasConstants);
        Add(table, table.Charges.Slopes, 1, _slopes, ref _hasSlopes);
        for (var place = 0; place < table.PieceRows.Length; place++)
        {
            var (row, price) = (table.PieceRows[place], prices[table.Rows.FirstOnPieces + place]);
            Add(table, row.Constants, price, _constants, ref _hasConstants);
            Add(table, row.Slopes, price, _slopes, ref _hasSlopes);
        }

        if (prices[table.Rows.FirstOfGroups..table.Rows.Names].ContainsAnyExcept(0.0))
        {
            Start(table, _constants, ref _hasConstants);
            for (var piece = 0; piece < table.Pieces.Depth; piece++)
            {
                table.Counts.AddPrices(prices, _constants[piece]);
            }
        }
    }

    private static void Add(AssetTable table, Matrix? coefficients, double price, Matrix sum, ref bool isStarted)
    {
        if (coefficients is null || price == 0)
        {
            return;
        }

        Start(table, sum, ref isStarted);
        Kernels.AddScaled(sum.All, price, coefficients.All);
    }

    private static void Start(AssetTable table, Matrix sum, ref bool isStarted)
    {
        if (!isStarted)
        {
            sum.Reset(table.Pieces.Depth, table.Count);
            isStarted = true;
        }
    }
}
