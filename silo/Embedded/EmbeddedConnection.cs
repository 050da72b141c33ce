using Microsoft.Extensions.DependencyInjection;
using Portfolio.Silo.Hosting;

namespace Portfolio.Silo.Embedded;

internal static class EmbeddedConnection
{
    /// <summary>The embedded silo's; null for a cluster.</summary>
    public static StateFolder? Folder(this Connection connection) => connection.Services.GetService<StateFolder>();
}
