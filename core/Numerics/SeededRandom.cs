using System.Runtime.CompilerServices;

namespace Portfolio.Core.Numerics;

/// <summary>What a stream of random numbers is for. The values enter every draw, so they never change.</summary>
internal enum RandomPurpose
{
    AlphaNoise = 1,
    DroppedAssets = 2,
    Candidates = 3,
    GeneratedMarket = 4,
    Eigenvectors = 5,
    GridSample = 6,
    GeneratedFactors = 7,
    FloorStarts = 8,
    GeneratedValue = 9,
    GeneratedVolume = 10,
    Swaps = 11,
    Placebo = 12,
    Bootstrap = 13,
    RiskNoise = 14,
    Window = 15,
}

/// <summary>SplitMix64, keyed by seed, purpose, date and asset, so that a draw depends on nothing else.</summary>
internal struct SeededRandom(long seed, RandomPurpose purpose, long date = 0, ulong asset = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong _state = Mix(StreamOf(seed, purpose, date) ^ asset);

    /// <summary>A key for an asset's id. <see cref="string.GetHashCode()"/> differs from one process to the next.</summary>
    public static ulong KeyOf(string id)
    {
        ulong key = 0;
        foreach (var character in id)
        {
            key = Mix(key ^ character);
        }

        return key;
    }

    /// <summary>What the draws of all assets have in common.</summary>
    public static ulong StreamOf(long seed, RandomPurpose purpose, long date) => Mix(Mix(Mix((ulong)seed) ^ (ulong)purpose) ^ (ulong)date);

    /// <summary>The uniform draw of this rank, from 1, for a key that is the stream and the asset mixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double UniformAt(ulong key, ulong rank) => (long)(Mix(key + (rank * Increment)) >> 11) * (1.0 / (1UL << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value += Increment;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextUniform()
    {
        _state += Increment;
        return UniformAt(_state, rank: 0);
    }

    public int NextIndex(int count) => (int)(NextUniform() * count);

    /// <summary>Standard normal, by the polar method, which needs no trigonometry.</summary>
    public double NextNormal()
    {
        while (true)
        {
            double u = (2 * NextUniform()) - 1, v = (2 * NextUniform()) - 1;
            var square = (u * u) + (v * v);
            if (square is > 0 and < 1)
            {
                return u * Math.Sqrt(-2 * PortableMath.Log(square) / square);
            }
        }
    }
}
