using System.IO.Pipelines;
using System.Net.Sockets;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Tests.Grains;

/// <summary>A connection to Redis that closes under a command may cancel it, or give it the pipe's or socket's exception.</summary>
public sealed class OutageTests
{
    [Fact]
    public void AConnectionThatHasClosedIsAnOutage()
    {
        var pipe = new Pipe();
        pipe.Reader.Complete();
        pipe.Writer.Complete();
        Exception[] failures =
        [
            Record.Exception(() => pipe.Reader.TryRead(out _))!,
            Record.Exception(() => pipe.Writer.GetMemory())!,
            new TaskCanceledException(),
            new IOException("The stream ended.", new SocketException((int)SocketError.ConnectionReset)),
        ];
        Assert.All(failures, failure => Assert.IsType<OutageException>(Store.Refusal(failure, "read")));
        Assert.All(failures, failure => Assert.True(RedisSession.IsTrouble(failure)));
    }

    [Fact]
    public void AnyOtherFaultIsNot()
    {
        var failure = new InvalidOperationException("Sequence contains no elements.");
        Assert.IsType<StorageException>(Store.Refusal(failure, "read"));
        Assert.False(RedisSession.IsTrouble(failure));
    }
}
