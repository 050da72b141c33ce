namespace Portfolio.Core.Optimisation;

/// <summary>How many iterations a search may use.</summary>
/// <param name="InAll">It stops here if it has a portfolio.</param>
/// <param name="ToFindOne">It goes on to here while it has none.</param>
/// <param name="Gap">It also stops once the bound is this near, if that is wider than the gap of a proof.</param>
internal readonly record struct SearchBudget(int InAll, int ToFindOne, double Gap = 0);
