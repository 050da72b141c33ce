// Runs a sweep on a cluster, and prints its ranking as CSV. docs/library.md says how to get the package.
using Portfolio.Client;
using Portfolio.Core;

if (Environment.GetEnvironmentVariable("PORTFOLIO_CLUSTER") is not { Length: > 0 } cluster)
{
    Console.Error.WriteLine("Set PORTFOLIO_CLUSTER to the cluster's Redis, such as 127.0.0.1:6379.");
    return 2;
}

var study = new Study(DataSet.Generate(assets: 200, periods: 26))
    .WithKey("name", "sweep-client")
    .With("alpha_noise", 0.25)
    .Sweep("lambda", 1, 5, 25)
    .Sweep("turnover_penalty", 0.001, 0.005)
    .WithSeeds(2);

try
{
    await using var client = await PortfolioClient.ConnectAsync(cluster);
    var id = await client.SubmitAsync(study);
    await foreach (var status in client.WatchAsync(id))
    {
        Console.Error.WriteLine($"{id}: {status.State}, {status.Ended} of {status.Scenarios} scenarios");
    }

    var result = await client.GetResultsAsync(id);
    Console.WriteLine("rank,configuration,lambda,turnover_penalty,net_excess_return_mean,adjusted_p_value");
    foreach (var each in result.Configurations)
    {
        var (lambda, penalty, excess) = (each.Settings["lambda"], each.Settings["turnover_penalty"], each.Means["net_excess_return"]);
        Console.WriteLine(FormattableString.Invariant($"{each.Rank},{each.Number},{lambda},{penalty},{excess},{each.AdjustedPValue}"));
    }

    Console.Error.WriteLine(string.Join(Environment.NewLine, [result.Verdict, .. result.Warnings]));
    // Someone may have cancelled it.
    return result.IsPartial ? 1 : 0;
}
catch (Exception failure) when (failure is InputException or ClusterException)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
