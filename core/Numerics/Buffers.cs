namespace Portfolio.Core.Numerics;

/// <summary>Work arrays that are kept from one rebalance to the next, so that a backtest does not churn the heap.</summary>
internal static class Buffers
{
    /// <summary>Leaves at least <paramref name="length"/> default values, so that nothing of an earlier use remains.</summary>
    public static void Reset<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[length + (length / 8)];
        }
        else
        {
            Array.Clear(buffer, 0, length);
        }
    }
}
