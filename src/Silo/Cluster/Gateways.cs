using Orleans.Messaging;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Tells a client where the silos are. It only reads: Orleans' own list first writes, which a full Redis refuses.</summary>
internal sealed class Gateways(IMembershipTable table) : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(2);

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => table.InitializeMembershipTableAsync(tryInitTableVersion: false, CancellationToken.None);

    public async Task<IList<Uri>> GetGateways() =>
    [
        .. from member in (await table.ReadAllAsync(CancellationToken.None)).Members
           let silo = member.Item1
           where silo.Status == SiloStatus.Active
           select SiloAddress.New(silo.SiloAddress.Endpoint.Address, silo.ProxyPort, silo.SiloAddress.Generation).ToGatewayUri(),
    ];
}
