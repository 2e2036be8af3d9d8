using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Grains;

[GrainType("inputs")]
internal sealed class InputsGrain([PersistentState("inputs")] IPersistentState<StoredBytes> state) : StoringGrain(state), IInputsGrain
{
    public async Task StoreAsync(Immutable<byte[]> inputs)
    {
        await WriteAsync(inputs.Value);
        DeactivateOnIdle();
    }

    public Task<Immutable<byte[]>> FetchAsync()
    {
        DeactivateOnIdle();
        return Task.FromResult(Stored.AsImmutable());
    }
}
