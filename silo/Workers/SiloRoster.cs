using System.Globalization;
using Orleans.Runtime.MembershipService.SiloMetadata;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Supervision;

namespace Portfolio.Silo.Workers;

/// <summary>The active silos, from membership and from what each says of itself in its metadata.</summary>
internal sealed class SiloRoster(IClusterMembershipService membership, ISiloMetadataCache metadata) : ISiloRoster
{
    private const string WorkersKey = "portfolio.workers";
    private const string EditionKey = "portfolio.engine";

    /// <summary>A silo that has just joined is left out until its metadata arrives, and one of another edition always.</summary>
    public IReadOnlyDictionary<SiloAddress, int> Workers =>
        Active().Where(silo => Read(silo, EditionKey) == Edition.Current.Number).ToDictionary(silo => silo, silo => Read(silo, WorkersKey) ?? 1);

    public IEnumerable<SiloAddress> Living =>
        from member in membership.CurrentSnapshot.Members.Values
        where member.Status is SiloStatus.Active or SiloStatus.ShuttingDown
        select member.SiloAddress;

    public IEnumerable<Edition> Editions => Active().Select(silo => Read(silo, EditionKey)).OfType<int>().Distinct().Select(Edition.Of);

    public static Dictionary<string, string> Describe(int workers) => new() { [WorkersKey] = Text.Of(workers), [EditionKey] = Text.Of(Edition.Current.Number) };

    private IEnumerable<SiloAddress> Active() => membership.CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active).Select(member => member.SiloAddress);

    private int? Read(SiloAddress silo, string key) => metadata.GetSiloMetadata(silo).Metadata.TryGetValue(key, out var text) ? int.Parse(text, CultureInfo.InvariantCulture) : null;
}
