using Portfolio.Core.Numerics;

namespace Portfolio.Core.Studies;

/// <summary>Distinct points of a grid from a Halton sequence with seeded digit permutations, which covers it more evenly than chance.</summary>
/// <remarks>A larger sample with the same seed holds the smaller one, so it reuses those scenarios.</remarks>
internal static class GridSample
{
    /// <summary>In the grid's own order. The count must be below the grid's size.</summary>
    public static int[][] Draw(int[] sizes, int count, long seed)
    {
        var random = new SeededRandom(seed, RandomPurpose.GridSample);
        var primes = Enumerable.Range(2, 1000).Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0)).Take(sizes.Length).ToArray();
        var permutations = Array.ConvertAll(primes, prime => DigitPermutations(prime, ref random));
        var points = new SortedSet<int[]>(Comparer<int[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right)));
        for (long index = 0; points.Count < count; index++)
        {
            points.Add([.. sizes.Select((size, axis) => Math.Min((int)(size * RadicalInverse(index, permutations[axis])), size - 1))]);
        }

        return [.. points];
    }

    // One for each digit, down to a resolution of 2⁻⁴⁰.
    private static int[][] DigitPermutations(int prime, ref SeededRandom random)
    {
        var permutations = new List<int[]>();
        for (var reach = 1L; reach < 1L << 40; reach *= prime)
        {
            int[] digits = [.. Enumerable.Range(0, prime)];
            for (var i = prime - 1; i > 0; i--)
            {
                var other = random.NextIndex(i + 1);
                (digits[i], digits[other]) = (digits[other], digits[i]);
            }

            permutations.Add(digits);
        }

        return [.. permutations];
    }

    private static double RadicalInverse(long index, int[][] permutations)
    {
        double value = 0, place = 1;
        foreach (var digits in permutations)
        {
            place /= digits.Length;
            value += place * digits[index % digits.Length];
            index /= digits.Length;
        }

        return value;
    }
}
