using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

public sealed class RedisTlsTests
{
    [Fact]
    public async Task EachFaultHasItsOwnWords()
    {
        Require("redis-server");
        using var scratch = new Scratch();
        var (authority, port) = (new Authority(scratch, "ours"), LocalCluster.FreePort());
        var files = authority.ArgumentsFor("redis.internal");
        using var cluster = new LocalCluster(
            scratch.Root, "--tls-port", $"{port}", "--tls-cert-file", files[1], "--tls-key-file", files[3], "--tls-auth-clients", "no");
        await cluster.StartRedis();
        var (secure, named) = ($"127.0.0.1:{port},ssl=true", "sslHost=redis.internal");
        (string Address, bool IsTrusted, string Expected)[] faults =
        [
            ($"{secure},{named},password={LocalCluster.Password}", false, "a certificate that is not trusted"),
            ($"{secure},password={LocalCluster.Password}", true, "a certificate for another name"),
            ($"{secure},{named},password=mistaken", true, "did not accept the password"),
            ($"127.0.0.1:{port},password={LocalCluster.Password}", true, "ssl=true"),
            ($"{cluster.Address},ssl=true", true, "TLS"),
        ];
        await Task.WhenAll(faults.Select(async fault =>
        {
            (string, string)[] trust = fault.IsTrusted ? [("SSL_CERT_FILE", authority.File)] : [];
            using var list = new ChildProcess([.. ChildProcess.Portfolio, "list", "--cluster", fault.Address], trust);
            (await list.Finished()).FailedWith(1, fault.Expected);
        }));
    }
}
