using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;
using Orleans.Placement;

namespace ChubMackerel.Grains;

[GrainType("inputs"), PreferLocalPlacement]
internal sealed class BytesGrain([PersistentState(StoredBytes.BytesName)] IPersistentState<StoredBytes> state)
    : StoringGrain(state), IBytesGrain
{
    public async Task StoreAsync(Immutable<byte[]> bytes)
    {
        await WriteAsync(bytes.Value);
        DeactivateOnIdle();
    }

    public Task<Immutable<byte[]>> FetchAsync()
    {
        DeactivateOnIdle();
        return Task.FromResult(Stored.Bytes.AsImmutable());
    }
}
