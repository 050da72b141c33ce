using Portfolio.Core.Markets;

namespace Portfolio.Core.Backtests;

/// <summary>A fund just before a date's trades. It is all that a period needs from earlier ones.</summary>
/// <param name="Period">The date's number in the market.</param>
/// <param name="Holdings">As they have drifted, and as shares of the fund after its flow.</param>
/// <param name="Size">In money, once it has grown; null for that of the settings.</param>
internal sealed record FundState(int Period, Holdings Holdings, double? Size = null);
