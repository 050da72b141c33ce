using Portfolio.Core;
using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;

namespace Portfolio.Tests.Core.Statistics;

/// <summary>How often the warnings on risk and on signals are given, where the truth is known.</summary>
public sealed class FalseAlarmTests
{
    private const int Histories = 1000;

    [Theory]
    [InlineData(13, 1, false, 0, 0.07)]
    [InlineData(130, 1, false, 0.02, 0.07)]
    [InlineData(130, 1, true, 0.02, 0.1)]
    [InlineData(130, 1.3, false, 0.95, 1)]
    [InlineData(130, 0.7, false, 0.95, 1)]
    public void RiskIsBeyondChanceOneTimeInTwentyIfForecastsAreTrue(int periods, double ratio, bool hasFatTails, double least, double most)
    {
        var (random, settings) = (new SeededRandom(1, RandomPurpose.GeneratedMarket), new StrategySettings { PeriodsPerYear = 13 });
        var warnings = 0;
        for (var history = 0; history < Histories; history++)
        {
            var results = new List<PeriodResult>();
            for (var period = 0; period < periods; period++)
            {
                // One period in ten has four times the variance of the others.
                var scale = hasFatTails ? Math.Sqrt((random.NextUniform() < 0.1 ? 4 : 1) / 1.3) : 1;
                var forecast = 0.02 + (0.1 * random.NextUniform());
                results.Add(Period(forecast, ratio * scale * forecast * random.NextNormal() / Math.Sqrt(13)));
            }

            warnings += RiskRatio.Of(results, settings)!.IsBeyondChance ? 1 : 0;
        }

        Assert.InRange((double)warnings / Histories, least, most);
    }

    [Fact]
    public void TheBenchmarkItselfHasNoRiskRatio() =>
        Assert.Null(RiskRatio.Of([Period(1e-9, 1e-12), Period(0, 0), Period(0.05, 0.01)], new StrategySettings { PeriodsPerYear = 13 }));

    [Theory]
    [InlineData(1, 0.05, 0.2, 0, 0.005)]
    [InlineData(6, 0.05, 0.2, 0, 0.01)]
    [InlineData(130, 0.09, 0.2, 0, 0.005)]
    [InlineData(24, 0.3, 0.1, 0.99, 1)]
    [InlineData(24, -0.3, 0.1, 0.99, 1)]
    [InlineData(2, 0.9, 0.02, 1, 1)]
    public void OnlyASignalThatIsTooGoodMayLookAhead(int dates, double mean, double swing, double least, double most)
    {
        var (random, warnings) = (new SeededRandom(1, RandomPurpose.GeneratedMarket), 0);
        for (var history = 0; history < Histories; history++)
        {
            var correlations = new List<RankCorrelation>();
            for (var date = 0; date < dates; date++)
            {
                correlations.Add(new(default, mean + (swing * random.NextNormal()), 400));
            }

            warnings += LookAhead.Evidence(correlations) is null ? 0 : 1;
        }

        Assert.InRange((double)warnings / Histories, least, most);
    }

    private static PeriodResult Period(double forecast, double active) => new()
    {
        Status = RebalanceStatus.Optimal,
        Objective = 0,
        LowerBound = 0,
        Turnover = 1,
        GrossReturn = 0.01 + active,
        NetReturn = 0,
        BenchmarkReturn = 0.01,
        Names = 1,
        TrackingError = forecast,
        ActiveShare = 0,
        Iterations = 0,
        Note = "",
    };
}
