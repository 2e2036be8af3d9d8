using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace ChubMackerel.Grains;

/// <summary>
/// The base of every work unit's grain. It lives on the silo of the worker that calls it, and only until it has answered.
/// </summary>
[PreferLocalPlacement]
internal abstract class UnitGrain(IPersistentState<StoredBytes> state, IComputer computer) : StoringGrain(state), IUnitGrain
{
    public async Task<UnitResult> RunAsync(Immutable<byte[]> unit, CancellationToken cancellation)
    {
        try
        {
            string key = Key[(Key.LastIndexOf('/') + 1)..];
            if (Stored.Integrity == Integrity.Whole) return new UnitResult(key, Stored.Bytes, null, Reused: true, 0);
            bool wasDamaged = Stored.Integrity == Integrity.Damaged;
            if (Codec.KeyOf(unit.Value) != key) throw new RefusedException("The unit was planned by another engine version.");

            Computed computed = await computer.ComputeAsync(Key, unit.Value, cancellation);
            if (computed.Outcome is not null) await StoreAsync(computed.Outcome, cancellation);
            return new UnitResult(key, computed.Outcome, computed.Fault, Reused: false, computed.Seconds, wasDamaged);
        }
        finally
        {
            DeactivateOnIdle();
        }
    }

    /// <summary>A full store is full for every silo, so the outcome waits here for room instead of being computed again.</summary>
    private async Task StoreAsync(byte[] outcome, CancellationToken cancellation)
    {
        var store = ServiceProvider.GetRequiredService<IStateStore>();
        for (; ; await store.AwaitRoomAsync(cancellation))
        {
            try
            {
                await WriteAsync(outcome);
                return;
            }
            catch (RefusedException) when (store.Refusal is not null)
            {
                // The status and the readiness check give the cause.
            }
        }
    }
}

[GrainType("scenario")]
internal sealed class ScenarioGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IScenarioGrain;

[GrainType("jitter")]
internal sealed class JitterGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IJitterGrain;

[GrainType("peel")]
internal sealed class PeelGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IPeelGrain;

[GrainType("leave-one-out")]
internal sealed class LeaveOneOutGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), ILeaveOneOutGrain;

[GrainType("one-step-ahead")]
internal sealed class OneStepAheadGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IOneStepAheadGrain;

[GrainType("profile")]
internal sealed class ProfileGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IProfileGrain;

[GrainType("stepwise")]
internal sealed class StepwiseGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IStepwiseGrain;

[GrainType("reference-points")]
internal sealed class ReferencePointsGrain(
    [PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IReferencePointsGrain;

[GrainType("projection-batch")]
internal sealed class ProjectionBatchGrain(
    [PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IProjectionBatchGrain;

[GrainType("lambda")]
internal sealed class LambdaGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), ILambdaGrain;

[GrainType("bootstrap")]
internal sealed class BootstrapGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IBootstrapGrain;

[GrainType("simulation")]
internal sealed class SimulationGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), ISimulationGrain;

[GrainType("closed-loop")]
internal sealed class ClosedLoopGrain([PersistentState(StoredBytes.OutcomeName)] IPersistentState<StoredBytes> state, IComputer computer)
    : UnitGrain(state, computer), IClosedLoopGrain;
