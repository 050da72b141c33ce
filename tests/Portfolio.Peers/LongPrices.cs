using System.Globalization;
using MathNet.Numerics.Distributions;

namespace Portfolio.Peers;

/// <summary>A long file of daily prices, from a seeded market of one factor.</summary>
internal static class LongPrices
{
    public static string Write(string path, int assets, int days)
    {
        var (random, prices) = (new Random(1), Enumerable.Repeat(50.0, assets).ToArray());
        var dates = Enumerable.Range(0, 2 * days).Select(new DateOnly(2010, 1, 4).AddDays);
        using var file = new StreamWriter(path);
        file.Write("date,asset,price\n");
        foreach (var date in dates.Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).Take(days))
        {
            var market = Normal.Sample(random, 0, 0.01);
            for (var asset = 0; asset < assets; asset++)
            {
                prices[asset] *= Math.Exp(market + Normal.Sample(random, 0, 0.015));
                file.Write(string.Create(CultureInfo.InvariantCulture, $"{date:O},T{asset:00000},{prices[asset]:F4}\n"));
            }
        }

        return path;
    }
}
