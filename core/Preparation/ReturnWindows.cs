using System.Collections.Concurrent;

namespace Portfolio.Core.Preparation;

/// <summary>Keeps spent windows for their memory. At 60 MB for 5,000 assets, a new one a date would outrun the collector.</summary>
/// <param name="halfLife">The recipe's, in price dates; null for equal weights.</param>
internal sealed class ReturnWindows(double? halfLife)
{
    private readonly ConcurrentBag<ReturnWindow> _spent = [];

    public double? HalfLife => halfLife;

    public ReturnWindow? TakeSpent() => _spent.TryTake(out var spent) ? spent : null;

    public void GiveBack(ReturnWindow window) => _spent.Add(window);
}
