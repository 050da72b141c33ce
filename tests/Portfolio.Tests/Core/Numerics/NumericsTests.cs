using CsCheck;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Numerics;

public sealed class NumericsTests
{
    [Fact]
    public void ExpAndLogAreWithinRoundingOfTheSystems() => Seeded.Cases(2000, random =>
    {
        var x = random.Draw(Gen.Double[-600, 600]) * random.OneOf(1, 1e-3, 1e-9);
        Assert.Equal(1, PortableMath.Exp(x) / Math.Exp(x), 1e-15);
        Assert.Equal(Math.Log(Math.Exp(x)), PortableMath.Log(Math.Exp(x)), 1e-15 * Math.Abs(x));
    });

    [Fact]
    public void NormalDrawsHaveTheRightMoments()
    {
        double[] draws = [.. Enumerable.Range(0, 40_000).Select(asset => new SeededRandom(1, RandomPurpose.AlphaNoise, 0, SeededRandom.KeyOf($"A{asset}")).NextNormal())];
        Assert.Equal(0, Sample.Mean(draws), 0.02);
        Assert.Equal(1, Sample.StandardDeviation(draws), 0.02);
        Assert.Equal(3, draws.Average(draw => Math.Pow(draw, 4)), 0.15);
    }

    [Fact]
    public void NormalsDrawnTogetherHaveTheBitsOfThoseDrawnAlone()
    {
        var (keys, draws) = (Enumerable.Range(0, 5000).Select(asset => SeededRandom.KeyOf($"A{asset}")).ToArray(), new NormalDraws());
        foreach (var count in new[] { 2, 5000, 1, 443 })
        {
            int[] assets = [.. Enumerable.Range(keys.Length - count, count)];
            var together = new double[Kernels.Pad(count)];
            draws.Write(SeededRandom.StreamOf(seed: 7, RandomPurpose.AlphaNoise, date: count), keys, assets, together);
            Assert.Equal(assets.Select(asset => new SeededRandom(7, RandomPurpose.AlphaNoise, count, keys[asset]).NextNormal()), together[..count]);
            Assert.All(together[count..], padding => Assert.Equal(0, padding));
        }
    }

    [Fact]
    public void AFactorModelIsRecoveredFromItsFullMatrix()
    {
        var section = MarketGenerator.Generate(new MarketRecipe(200, 1)).Sections[0];
        var split = section.AsFullMatrix().Risk.Split;
        Assert.False(split.HasResidual);
        Assert.All(Enumerable.Range(0, section.Count), asset => Assert.InRange(split.Diagonal[asset] / section.Risk.Split.Diagonal[asset], 0.9999, 1));
    }
}
