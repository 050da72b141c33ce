using System.Globalization;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Preparation.PriceSignals;

internal enum SignalKind
{
    Momentum,
    Reversal,
    LowVolatility,
    ResidualMomentum,
}

/// <summary>A signal from prices, over the time from <paramref name="Months"/> ago to <paramref name="Skip"/> months ago.</summary>
/// <param name="Kind">What is measured.</param>
/// <param name="Months">Null for the kind's usual time.</param>
/// <param name="Skip">Likewise.</param>
internal sealed record PriceSignal(SignalKind Kind, int? Months = null, int? Skip = null)
{
    private const int MostMonths = 120;

    /// <summary>Momentum leaves out the last month, since that tends to reverse.</summary>
    private int UsualSkip => Kind is SignalKind.Momentum or SignalKind.ResidualMomentum && Months != 1 ? 1 : 0;

    /// <summary>How far back it looks. Low volatility's usual time is the risk window.</summary>
    public int MonthsBack => Months ?? (Kind == SignalKind.Reversal ? 1 : 12);

    /// <summary>Reads KIND[:MONTHS[:SKIP]].</summary>
    public static PriceSignal Parse(string name, string text)
    {
        var parts = text.Split(':', 3, StringSplitOptions.TrimEntries);
        var signal = new PriceSignal(Choices.Parse<SignalKind>(name, parts[0]), Part(1, "MONTHS", least: 1), Part(2, "SKIP", least: 0));
        if (signal.Skip >= signal.Months)
        {
            throw new InputException($"{name} is {Text.Quote(text)}, which skips all its months. SKIP must be less than MONTHS.");
        }

        return signal;

        int? Part(int place, string meaning, int least)
        {
            if (place >= parts.Length)
            {
                return null;
            }

            var isWhole = int.TryParse(parts[place], NumberStyles.None, CultureInfo.InvariantCulture, out var months);
            return isWhole && months >= least && months <= MostMonths ? months : throw new InputException(
                $"{name} is {Text.Quote(text)}, and {meaning} must be a whole number from {least} to {MostMonths}, as in momentum:6:1.");
        }
    }

    /// <summary>Higher is better. NaN for an asset that has stopped trading, or whose history is too short to say.</summary>
    public double[] On(KnownData known)
    {
        var (from, to) = (known.MonthsAgo(MonthsBack), known.MonthsAgo(Skip ?? UsualSkip));
        var values = Kind switch
        {
            SignalKind.Momentum => Momentum.Of(known, from, to),
            SignalKind.Reversal => Array.ConvertAll(Momentum.Of(known, from, to), growth => -growth),
            SignalKind.LowVolatility => LowVolatility.Of(Months is null ? known.Returns : known.ReturnsBetween(from, to)),
            _ => ResidualMomentum.Of(known, from, to),
        };
        return [.. values.Select((value, asset) => known.HasStoppedTrading(asset) ? double.NaN : value)];
    }
}
