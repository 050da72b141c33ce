using Portfolio.Client;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

[Collection(nameof(Alone))]
public sealed class RedisStudyListTests : ClusterTest
{
    private const string Set = "portfolio/studies";

    [Fact]
    public async Task ItAgreesWithTheCatalogAndTheStoredKeys()
    {
        await Cluster.StartSilo();
        await using var client = await PortfolioClient.ConnectAsync(Cluster.Address, null, Token);
        var study = Study.Parse($"settings: {{{StudyBench.Limits}}}").On(DataSet.Generate(40, 2));
        var ids = await Task.WhenAll(Enumerable.Range(1, 4).Select(Submit));
        await AssertListed(ids);

        await Task.WhenAll(client.DeleteAsync(ids[0], Token), client.DeleteAsync(ids[1], Token));
        await AssertListed(ids[2..]);

        // An earlier release kept no set, so the next study's key is at first alone in it.
        await Cluster.RedisCli("del", Set);
        Assert.Equal(ids[1], await Submit(2));
        await AssertListed(ids[1..]);

        await Task.WhenAll(ids[1..].Select(id => client.DeleteAsync(id, Token)));
        await AssertListed([]);
        Assert.Equal("0", await Cluster.RedisCli("exists", Set));

        Task<string> Submit(int lambda) => client.SubmitAsync(study.With("lambda", lambda), Token);

        async Task AssertListed(string[] expected)
        {
            Assert.Equal(expected.Order(), (await client.ListAsync(null, Token)).Select(each => each.Id).Order());
            Assert.Equal(expected.Order(), IdsIn((await Cluster.RedisCli("smembers", Set)).Split('\n')));
            Assert.Equal(expected.Order(), IdsIn(await StoredKeys()));
        }
    }

    private static IEnumerable<string> IdsIn(string[] keys) => keys
        .Select(key => key.Split('/').SkipWhile(part => part != Portfolio.Grains.Contracts.StoredKeys.Studies).ElementAtOrDefault(1))
        .OfType<string>().Order();
}
