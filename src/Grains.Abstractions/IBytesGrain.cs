using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>Bytes that are written once and seldom read: a submission's files, or a part's scenarios or the keys of its units.</summary>
[Alias("inputs")]
internal interface IBytesGrain : IGrainWithStringKey
{
    [Alias("store")]
    Task StoreAsync(Immutable<byte[]> bytes);

    /// <summary>Empty if they are damaged or lost.</summary>
    [Alias("fetch")]
    Task<Immutable<byte[]>> FetchAsync();
}
