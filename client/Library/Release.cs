using System.Reflection;

namespace Portfolio.Client;

internal static class Release
{
    /// <summary>Without its commit, so that results are the same bytes from any build of it.</summary>
    public static string Version =>
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
