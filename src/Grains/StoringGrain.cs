using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace ChubMackerel.Grains;

/// <summary>A grain that stores one value. It never sees the bytes of one that fails its check.</summary>
internal abstract partial class StoringGrain(IPersistentState<StoredBytes> state) : Grain
{
    private StoredValue? stored;

    protected StoredValue Stored => stored ??= Check();

    protected string Key => this.GetPrimaryKeyString();

    /// <summary>Null if nothing is stored, or it is damaged. Damage to a value of format 1 shows only here, if at all.</summary>
    protected T? Read<T>()
        where T : class
    {
        T? value = Codec.TryDecode<T>(Stored.Bytes);
        if (value is null && Stored.Bytes.Length > 0) stored = Logged(new StoredValue(Integrity.Damaged, []));
        return value;
    }

    /// <summary>After a failed write nobody knows what the store holds, so the grain starts again from there.</summary>
    protected async Task WriteAsync(byte[] bytes)
    {
        byte[] before = state.State.Bytes;
        try
        {
            state.State.Bytes = Seal.Close(Key, bytes);
            await state.WriteStateAsync();
            stored = new StoredValue(Integrity.Whole, bytes);
        }
        catch (Exception failure)
        {
            state.State.Bytes = before;
            DeactivateOnIdle();
            if (failure.InnerException is RefusedException refusal) throw refusal;
            throw;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The stored value {Key} is damaged, and is not used.")]
    private static partial void LogDamage(ILogger logger, string key);

    private StoredValue Check() => state.RecordExists ? Logged(Seal.Open(Key, state.State.Bytes)) : new StoredValue(Integrity.Absent, []);

    private StoredValue Logged(StoredValue value)
    {
        if (value.Integrity == Integrity.Damaged) LogDamage(ServiceProvider.GetRequiredService<ILogger<StoringGrain>>(), Key);
        return value;
    }
}
