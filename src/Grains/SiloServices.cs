namespace ChubMackerel.Grains;

/// <summary>The engine version that a silo answers to.</summary>
internal sealed record Engine(string Version);

/// <summary>Runs encoded work units away from the grains' scheduler and the thread pool.</summary>
internal interface IComputer
{
    /// <summary>Throws only when cancelled.</summary>
    Task<Computed> ComputeAsync(string grainKey, byte[] unit, CancellationToken cancellation);
}

/// <summary>
/// An encoded outcome, or else why there is none: the unit threw, or ran out of time. With neither, no thread came free for it.
/// </summary>
internal sealed record Computed(byte[]? Outcome, string? Fault, double Seconds);

/// <summary>Finds, reads, weighs and removes stored state in bulk, which grain storage cannot do.</summary>
internal interface IStateStore
{
    /// <summary>Why the store takes no more outcomes for now, with the cure; or null.</summary>
    string? Refusal { get; }

    /// <summary>The sealed outcomes of some units' grains. One that is absent has no bytes.</summary>
    Task<byte[][]> OutcomesAsync(IEnumerable<string> keys);

    /// <summary>The keys, with this start, of the grains that have stored a state of this name.</summary>
    Task<string[]> KeysAsync(string prefix, string name);

    /// <summary>The size in all of these grains' states of this name.</summary>
    Task<long> BytesAsync(IEnumerable<string> keys, string name);

    Task EraseAsync(IEnumerable<string> keys, string name);

    /// <summary>Erases the state of the grain with this key, and of all whose keys start with it and a slash.</summary>
    Task EraseAsync(string key);
}

internal static class StateStores
{
    public static async Task AwaitRoomAsync(this IStateStore store, CancellationToken cancellation)
    {
        while (store.Refusal is not null) await Task.Delay(AwakeClock.Tick, cancellation);
    }
}
