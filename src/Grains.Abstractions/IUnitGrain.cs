using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>One work unit, keyed by its study and its hash. It owns the stored outcome, so a repeated call computes nothing.</summary>
[Alias("unit")]
internal interface IUnitGrain : IGrainWithStringKey
{
    /// <summary>Returns the outcome, once it is stored, or the fault of the computation. An exception is the cluster's trouble, not the unit's.</summary>
    /// <remarks>The time-out that counts is the compute threads' own.</remarks>
    [Alias("run"), ResponseTimeout("7.00:00:00")]
    Task<UnitResult> RunAsync(Immutable<byte[]> unit, CancellationToken cancellation);
}

/// <summary>A scenario's own fit.</summary>
[Alias("scenario")]
internal interface IScenarioGrain : IUnitGrain;
