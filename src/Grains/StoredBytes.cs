using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Grains;

/// <summary>The one kind of grain state: bytes of the <see cref="Codec"/>, which a store keeps as they are.</summary>
internal sealed class StoredBytes
{
    /// <summary>The name of the state that holds a unit's outcome.</summary>
    public const string OutcomeName = "outcome";

    public byte[] Bytes { get; set; } = [];
}

/// <summary>A grain that stores one value.</summary>
internal abstract class StoringGrain(IPersistentState<StoredBytes> state) : Grain
{
    /// <summary>Empty if nothing has been stored.</summary>
    protected byte[] Stored => state.State.Bytes;

    protected string Key => this.GetPrimaryKeyString();

    /// <summary>After a failed write nobody knows what the store holds, so the grain starts again from there.</summary>
    protected async Task WriteAsync(byte[] bytes)
    {
        byte[] before = Stored;
        try
        {
            state.State.Bytes = bytes;
            await state.WriteStateAsync();
        }
        catch
        {
            state.State.Bytes = before;
            DeactivateOnIdle();
            throw;
        }
    }
}
