namespace ChubMackerel.Grains;

/// <summary>The engine version that a silo answers to.</summary>
internal sealed record Engine(string Version);

/// <summary>Runs encoded work units away from the grains' scheduler and the thread pool.</summary>
internal interface IComputer
{
    /// <summary>Throws only when cancelled.</summary>
    Task<Computed> ComputeAsync(byte[] unit, CancellationToken cancellation);
}

/// <summary>An encoded outcome, or else why there is none: the unit threw, or ran out of time.</summary>
internal sealed record Computed(byte[]? Outcome, string? Fault, double Seconds);

/// <summary>Removes stored state in bulk, which grain storage cannot do.</summary>
internal interface IStateEraser
{
    /// <summary>Erases the state of the grain with this key, and of all whose keys start with it and a slash.</summary>
    Task EraseAsync(string key);
}
