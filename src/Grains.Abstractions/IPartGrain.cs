using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>
/// Plans a few dozen scenarios of a study, leases out their units and stores their results. Only the scenarios and the results are
/// stored: after a crash the plan is replayed, and the units' own grains answer from what they stored.
/// </summary>
[Alias("part")]
internal interface IPartGrain : IGrainWithStringKey
{
    /// <summary>Checks and stores the encoded scenarios, and returns how many there are.</summary>
    [Alias("store")]
    Task<int> StoreAsync(Immutable<byte[]> scenarios);

    /// <summary>Leases up to so many ready units; perhaps none.</summary>
    [Alias("lease")]
    Task<Lease> LeaseAsync(SiloAddress holder, int mostUnits);

    [Alias("renew")]
    Task RenewAsync(Guid lease);

    /// <summary>
    /// Takes results, even of a lease that is no longer known. The lease goes on for the units that are under way, if any, and the rest
    /// are free again.
    /// </summary>
    [Alias("complete")]
    Task<PartProgress> CompleteAsync(Guid lease, UnitResult[] results, string[] underWay);

    [Alias("scenarios")]
    Task<ScenarioProgress[]> ScenariosAsync();

    /// <summary>The encoded <see cref="StoredPart"/>. Empty if there are no results, or they are damaged.</summary>
    [Alias("fetch")]
    Task<Immutable<byte[]>> FetchAsync();
}
