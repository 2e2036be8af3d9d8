using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>One work unit, keyed by its study and its hash. It owns the stored outcome, so a repeated call computes nothing.</summary>
[Alias("unit")]
internal interface IUnitGrain : IGrainWithStringKey
{
    /// <summary>
    /// Returns the outcome, once it is stored, or the fault of the computation. An exception is the cluster's trouble, not the unit's.
    /// </summary>
    /// <remarks>The time-out that counts is the compute threads' own.</remarks>
    [Alias("run"), ResponseTimeout("7.00:00:00")]
    Task<UnitResult> RunAsync(Immutable<byte[]> unit, CancellationToken cancellation);
}

/// <summary>A scenario's own fit.</summary>
[Alias("scenario")]
internal interface IScenarioGrain : IUnitGrain;

/// <summary>A block of jitter starts.</summary>
[Alias("jitter")]
internal interface IJitterGrain : IUnitGrain;

/// <summary>One peel of a retrospective.</summary>
[Alias("peel")]
internal interface IPeelGrain : IUnitGrain;

/// <summary>A refit without one index.</summary>
[Alias("leave-one-out")]
internal interface ILeaveOneOutGrain : IUnitGrain;

/// <summary>A block of one-step-ahead residuals.</summary>
[Alias("one-step-ahead")]
internal interface IOneStepAheadGrain : IUnitGrain;

/// <summary>One point of a likelihood profile.</summary>
[Alias("profile")]
internal interface IProfileGrain : IUnitGrain;

/// <summary>One candidate of a stepwise selection.</summary>
[Alias("stepwise")]
internal interface IStepwiseGrain : IUnitGrain;

/// <summary>A fit's stock-recruit curves, reference points and status.</summary>
[Alias("reference-points")]
internal interface IReferencePointsGrain : IUnitGrain;

/// <summary>Some replicates of some policies.</summary>
[Alias("projection-batch")]
internal interface IProjectionBatchGrain : IUnitGrain;

/// <summary>A VPA's fit at one λ of its search.</summary>
[Alias("lambda")]
internal interface ILambdaGrain : IUnitGrain;

/// <summary>A block of bootstrap refits.</summary>
[Alias("bootstrap")]
internal interface IBootstrapGrain : IUnitGrain;

/// <summary>A block of fits to pseudo-data.</summary>
[Alias("simulation")]
internal interface ISimulationGrain : IUnitGrain;

/// <summary>Some replicates of a management procedure, with all their assessments.</summary>
[Alias("closed-loop")]
internal interface IClosedLoopGrain : IUnitGrain;
