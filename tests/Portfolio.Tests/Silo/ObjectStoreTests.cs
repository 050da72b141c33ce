using Amazon.Runtime;
using Amazon.S3;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Portfolio.Core;
using Portfolio.Grains.Objects;
using Portfolio.Silo.Objects;
using static Portfolio.Tests.Support.Commands;
using Http = Microsoft.AspNetCore.Http.Results;

namespace Portfolio.Tests.Silo;

/// <summary>What the grains rely on, from a real folder and a real S3 server.</summary>
public sealed class ObjectStoreTests : IDisposable
{
    private const string Md5OfAbc = "kAFQmDzST7DWlj99KOF/cg==";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public Task InAFolder() => KeepsItsPromises(new FolderObjects(_scratch["objects"]));

    [Fact]
    public async Task InS3()
    {
        Require(LocalS3.Tool);
        using var s3 = new LocalS3(_scratch["s3"]);
        await s3.Start();
        var config = ObjectStoreAddress.ConfigFor(s3.Endpoint);
        using var client = new AmazonS3Client(new BasicAWSCredentials(LocalS3.AccessKey, LocalS3.SecretKey), config);
        await KeepsItsPromises(new S3Objects(client, LocalS3.Bucket, "a prefix/"));
        await Assert.ThrowsAnyAsync<AmazonS3Exception>(() => new S3Objects(client, "absent", "").Read("name", 0, 1));
    }

    [Fact]
    public async Task OnAServerThatWantsChecksumsAndRefusesToDeleteWhatIsGone()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        await using var server = builder.Build();
        server.Urls.Add("http://127.0.0.1:0");
        server.MapPut("/locked/name", (HttpRequest request) => Http.StatusCode(request.Headers.ContentMD5 == Md5OfAbc ? 200 : 400));
        server.MapDelete("/locked/folder/gone", () => NotFound("NoSuchKey"));
        server.MapDelete("/absent/folder/gone", () => NotFound("NoSuchBucket"));
        await server.StartAsync(Token);
        using var client = new AmazonS3Client(new BasicAWSCredentials("key", "secret"), ObjectStoreAddress.ConfigFor(server.Urls.Single()));

        await new S3Objects(client, "locked", "").Put("name", ["a"u8.ToArray(), "bc"u8.ToArray()]);
        await new S3Objects(client, "locked", "").Delete("folder", ["gone"]);
        await Assert.ThrowsAnyAsync<AmazonS3Exception>(() => new S3Objects(client, "absent", "").Delete("folder", ["gone"]));

        static IResult NotFound(string code) => Http.Text($"<Error><Code>{code}</Code></Error>", "application/xml", statusCode: 404);
    }

    [Theory]
    [InlineData("s3://bucket", "s3://bucket")]
    [InlineData("S3://bucket/a/b/", "s3://bucket/a/b")]
    public void ABucketHasOneSpelling(string typed, string name) =>
        Assert.Equal($"{name} at http://127.0.0.1:1", ObjectStoreAddress.Parse(typed, "http://127.0.0.1:1/").Name);

    [Theory]
    [InlineData("", null)]
    [InlineData("s3://", null)]
    [InlineData("s3:/bucket", null)]
    [InlineData("gs://bucket", null)]
    [InlineData("s3://key:secret@bucket", null)]
    [InlineData("s3://bucket", "127.0.0.1:1")]
    [InlineData("s3://bucket", "http://key:secret@127.0.0.1:1")]
    [InlineData("folder", "http://127.0.0.1:1")]
    public void AMistakenAddressIsRefusedAndNotRepeated(string typed, string? endpoint) => Assert.DoesNotContain(
        "secret", Assert.Throws<InputException>(() => ObjectStoreAddress.Parse(typed, endpoint)).Message, StringComparison.Ordinal);

    private static async Task KeepsItsPromises(IObjectStore store)
    {
        await store.Put(ObjectStore.Marker, [[1]]);
        await store.Put("results/one/pack", [[1, 2], [], [3, 4, 5]]);
        Assert.Equal(new byte[] { 2, 3, 4 }, await store.Read("results/one/pack", 1, 3));
        Assert.Equal(new byte[] { 4, 5 }, await store.Read("results/one/pack", 3, 100));
        Assert.Empty((await store.Read("results/one/pack", 9, 1))!);
        Assert.Null(await store.Read("results/one/absent", 0, 1));
        Assert.Null(await store.Read("results/absent/pack", 0, 1));

        // More than a page of S3's listing.
        var names = Enumerable.Range(0, 1001).Select(number => $"{number:D4}").ToList();
        await Parallel.ForEachAsync(names, Token, async (name, _) => await store.Put($"results/one-more/{name}", [[0]]));
        Assert.Equal(names, (await store.Objects("results/one-more")).Order());
        Assert.Equal(["one", "one-more"], (await store.Folders("results")).Order());
        Assert.Empty(await store.Folders("data"));

        await store.Delete("results/one-more", [.. names, "absent"]);
        Assert.Equal(["one"], await store.Folders("results"));
        Assert.Equal(["pack"], await store.Objects("results/one"));
    }
}
