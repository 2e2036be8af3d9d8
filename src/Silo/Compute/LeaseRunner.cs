using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Silo.Compute;

/// <summary>Takes one lease from a part, runs its units through their grains and hands back the results.</summary>
/// <remarks>
/// Short units are called a wave at a time, so that their activations and reads of the store travel together. A wave is sized by how
/// long the study's last units of that kind took, and is one unit until that is known. If a wave proves slow, all that is not under way
/// is handed back without waiting for it.
/// </remarks>
internal sealed class LeaseRunner(
    IGrainFactory grains, ILocalSiloDetails silo, IStateStore store, Reporter reporter, Troubles troubles, WorkMetrics metrics)
{
    private static readonly TimeSpan SlowWave = 5 * Lease.Target, Glance = Lease.Target;

    /// <summary>Returns the news for the study, and whether a unit was turned away because every thread has a long one.</summary>
    /// <param name="stopping">No further wave is begun once this is cancelled.</param>
    /// <param name="drained">A unit that is under way is dropped once this is cancelled.</param>
    public async Task<(WorkerReport Report, bool WasTurnedAway)> RunAsync(
        OpenStudy study, Assignment assignment, CancellationToken stopping, CancellationToken drained)
    {
        await store.AwaitRoomAsync(stopping);
        IPartGrain part = grains.Part(study.Id, assignment.Submission, assignment.Part);
        Lease lease = await part.LeaseAsync(silo.SiloAddress, assignment.MostUnits).WaitAsync(drained);
        if (lease.Units.Length == 0) return (reporter.Of(study, lease.Progress, []), false);

        var held = new Held(study, part, lease);
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(drained, study.Closed.Token);
        await using (new Timer(_ => part.RenewAsync(lease.Id).Ignore(), null, Lease.Life / 4, Lease.Life / 4))
        {
            // If the units prove slower than the lease was sized for, the rest go back for others to take.
            for (bool goesOn = true; goesOn && held.Calls.Count < lease.Units.Length && !stopping.IsCancellationRequested;)
            {
                goesOn = await RunWaveAsync(held, dropped.Token) && held.ComputeSeconds < 1.5 * Lease.Target.TotalSeconds;
            }
        }

        return (await HandBackAsync(held, drained), held.Calls.Any(call => call.Answer.Result is { WasTurnedAway: true }));
    }

    private static LeasedUnit[] NextWave(OpenStudy study, LeasedUnit[] rest)
    {
        double fitting = study.SecondsPerUnit.TryGetValue(rest[0].Kind, out double seconds) ? 2 * Lease.Target.TotalSeconds / seconds : 1;
        return [.. rest.TakeWhile((unit, i) => i == 0 || (i + 1 <= fitting && unit.Kind == rest[0].Kind))];
    }

    /// <summary>True if the wave was quick, and all of it was done.</summary>
    private async Task<bool> RunWaveAsync(Held held, CancellationToken dropped)
    {
        LeasedUnit[] units = NextWave(held.Study, held.Lease.Units[held.Calls.Count..]);
        Call[] wave = [.. units.Select(unit => new Call(unit, TryRunAsync(held.Study, unit, dropped)))];
        held.Calls.AddRange(wave);
        Task all = Task.WhenAll(wave.Select(call => call.Answer));
        bool isQuick = await EndsWithinAsync(all, SlowWave);
        for (bool hasEnded = isQuick; !hasEnded; hasEnded = await EndsWithinAsync(all, Glance))
        {
            if (held.Calls.Count(call => !call.Answer.IsCompleted) < held.Units) await TryHandBackEarlyAsync(held, dropped);
        }

        UnitResult[] results = [.. wave.Select(call => call.Result).OfType<UnitResult>()];
        if (results.Length == 0) return false;
        held.Study.SecondsPerUnit[wave[0].Unit.Kind] =
            results.Max(result => result.ComputeSeconds) is > 0 and var longest ? longest : Lease.Target.TotalSeconds / 8;
        return isQuick && results.Length == wave.Length;

        static async Task<bool> EndsWithinAsync(Task task, TimeSpan time)
        {
            await task.WaitAsync(time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return task.IsCompleted;
        }
    }

    private async Task TryHandBackEarlyAsync(Held held, CancellationToken dropped)
    {
        try
        {
            await grains.Study(held.Study.Id).ExchangeAsync(await HandBackAsync(held, dropped), wantsWork: false).WaitAsync(dropped);
        }
        catch (Exception trouble)
        {
            await troubles.PauseAfterAsync(trouble, dropped);
        }
    }

    /// <summary>Gives the part the results that it lacks, and keeps only the units that are under way.</summary>
    private async Task<WorkerReport> HandBackAsync(Held held, CancellationToken cancellation)
    {
        Call[] underWay = [.. held.Calls.Where(call => !call.Answer.IsCompleted)];
        Call[] news = [.. held.Calls.Except(underWay).Where(call => !call.IsHandedBack && call.Result is not null)];
        PartProgress progress = await held.Part
            .CompleteAsync(held.Lease.Id, [.. news.Select(call => call.Result!)], [.. underWay.Select(call => call.Unit.Key)])
            .WaitAsync(cancellation);
        held.Units = underWay.Length;
        foreach (Call call in news) call.IsHandedBack = true;
        return reporter.Of(held.Study, progress, [.. news.Select(call => (call.Unit, call.Result!))]);
    }

    /// <summary>Null if the store or a silo failed, which is no fault of the unit: it simply goes back.</summary>
    private async Task<UnitResult?> TryRunAsync(OpenStudy study, LeasedUnit unit, CancellationToken dropped)
    {
        string grainKey = GrainKeys.UnitKey(study.Id, unit.Key);
        try
        {
            study.Called[grainKey] = unit;
            UnitResult result =
                await grains.Unit(study.Id, unit.Kind, unit.Key).RunAsync(unit.Bytes.AsImmutable(), dropped).WaitAsync(dropped);
            if (!result.WasTurnedAway) metrics.Record(unit, result);
            return result;
        }
        catch (Exception trouble)
        {
            await troubles.PauseAfterAsync(trouble, dropped);
            return null;
        }
        finally
        {
            study.Called.TryRemove(grainKey, out _);
        }
    }

    private sealed class Held(OpenStudy study, IPartGrain part, Lease lease)
    {
        public OpenStudy Study => study;

        public IPartGrain Part => part;

        public Lease Lease => lease;

        /// <summary>How many units the part takes this lease to hold.</summary>
        public int Units { get; set; } = lease.Units.Length;

        /// <summary>In the order of the lease's units.</summary>
        public List<Call> Calls { get; } = [];

        public double ComputeSeconds => Calls.Sum(call => call.Result?.ComputeSeconds ?? 0);
    }

    private sealed class Call(LeasedUnit unit, Task<UnitResult?> answer)
    {
        public LeasedUnit Unit => unit;

        public Task<UnitResult?> Answer => answer;

        /// <summary>An outcome or a fault, once there is one.</summary>
        public UnitResult? Result => answer.IsCompleted && answer.Result is { WasTurnedAway: false } result ? result : null;

        public bool IsHandedBack { get; set; }
    }
}
