using CsCheck;

namespace Portfolio.Tests.Support;

/// <summary>Runs a property on the same cases every time. PORTFOLIO_CASES multiplies their number, for a longer hunt.</summary>
internal static class Seeded
{
    private static readonly int Multiple =
        int.TryParse(Environment.GetEnvironmentVariable(Suite.Variable), out var multiple) ? multiple : 1;

    public static void Cases(int count, Action<PCG> property)
    {
        for (var seed = 1u; seed <= count * Multiple; seed++)
        {
            try
            {
                property(RandomFor(seed));
            }
            catch (Exception failure)
            {
                throw Failed(seed, failure);
            }
        }
    }

    public static async Task Cases(int count, Func<PCG, Task> property)
    {
        for (var seed = 1u; seed <= count * Multiple; seed++)
        {
            try
            {
                await property(RandomFor(seed));
            }
            catch (Exception failure)
            {
                throw Failed(seed, failure);
            }
        }
    }

    public static T Draw<T>(this PCG random, Gen<T> generator) => generator.Generate(random, null, out _);

    public static int Between(this PCG random, int least, int most) => least + (int)random.Next((uint)(most - least + 1));

    public static double Uniform(this PCG random, double least, double most) => least + ((most - least) * random.Next() / uint.MaxValue);

    public static bool Chance(this PCG random, double probability) => random.Uniform(0, 1) < probability;

    public static T OneOf<T>(this PCG random, params T[] choices) => choices[random.Between(0, choices.Length - 1)];

    public static byte[] WithABitFlipped(this PCG random, byte[] bytes)
    {
        byte[] flipped = [.. bytes];
        flipped[random.Between(0, bytes.Length - 1)] ^= (byte)(1 << random.Between(0, 7));
        return flipped;
    }

    private static PCG RandomFor(uint seed) => new(stream: 1, seed: seed * 0x9E3779B97F4A7C15UL);

    private static InvalidOperationException Failed(uint seed, Exception failure) => new($"Case {seed} failed: {failure.Message}", failure);
}
