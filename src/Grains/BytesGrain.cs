using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;
using Orleans.Placement;

namespace ChubMackerel.Grains;

/// <remarks>The name of its state is part of the keys that users have stored.</remarks>
[GrainType("inputs"), PreferLocalPlacement]
internal sealed class BytesGrain([PersistentState("inputs")] IPersistentState<StoredBytes> state) : StoringGrain(state), IBytesGrain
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
