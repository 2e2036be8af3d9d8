using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>The files of one submission, kept for whoever fetches its results. No silo reads them.</summary>
[Alias("inputs")]
internal interface IInputsGrain : IGrainWithStringKey
{
    [Alias("store")]
    Task StoreAsync(Immutable<byte[]> inputs);

    [Alias("fetch")]
    Task<Immutable<byte[]>> FetchAsync();
}
