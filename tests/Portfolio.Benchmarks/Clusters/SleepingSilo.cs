using System.Globalization;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Portfolio.Client.Connections;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;
using Portfolio.Grains.Scenarios;
using Portfolio.Peers;
using Portfolio.Silo.Cluster;
using Portfolio.Silo.Hosting;
using Portfolio.Silo.Objects;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>What a sleeping silo gives for each scenario.</summary>
internal enum Sleep
{
    TenYears,
    OnePeriod,

    /// <summary>Only an outcome and a pointer, from its crew.</summary>
    SharedParts,
}

/// <summary>This program as a silo that solves nothing, so that two cores can stand for hundreds.</summary>
internal static class SleepingSilo
{
    public const string Command = "sleeping-silo";

    /// <summary>In the place of the portfolio command.</summary>
    public static string[] Program(Sleep sleep) => [ChildProcess.Portfolio[0], typeof(SleepingSilo).Assembly.Location, Command, $"{sleep}"];

    public static Market MarketOf(Sleep sleep) =>
        sleep == Sleep.TenYears ? SharedData.Sp500 : MarketGenerator.Generate(new MarketRecipe(100, 1));

    public static Task Run(string[] args)
    {
        var (sleep, workers) = (Enum.Parse<Sleep>(args[1]), Number("--workers"));
        var settings = new StrategySettings { PeriodsPerYear = 13 };
        List<PeriodResult> periods = [.. new Backtest(MarketOf(sleep), settings, seed: 1, Holdings.Cash).Run(new Rebalancer())];
        var outcome = new ScenarioOutcome(ResultCodec.WriteSummary(BacktestSummary.Of(periods, settings)));
        var endpoints = new SiloEndpoints(IPAddress.Loopback, null, Number("--port"), Number("--gateway-port"));
        return new ClusterSilo(new RedisAddress(Text("--cluster")), endpoints, null, workers, SiloServices.DefaultCacheBytes, null)
        {
            ObjectStore = ObjectStoreAddress.Parse(Text("--object-store"), endpoint: null),
            Replace = services => services.AddSingleton<IWorkers>(new SleepingWorkers(workers, periods)).AddSingleton(outcome)
                .PostConfigure<GrainTypeOptions>(ChooseCrew),
        }.Run(CancellationToken.None);

        string Text(string flag) => args[Array.IndexOf(args, flag) + 1];

        int Number(string flag) => int.Parse(Text(flag), CultureInfo.InvariantCulture);

        void ChooseCrew(GrainTypeOptions types)
        {
            types.Classes.RemoveWhere(type => type.IsAssignableTo(typeof(ICrewGrain)));
            types.Classes.Add(sleep == Sleep.SharedParts ? typeof(SleepingCrewGrain) : typeof(CrewGrain));
        }
    }
}
