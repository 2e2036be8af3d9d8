using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Silo.Compute;

/// <summary>Takes one lease from a part, runs its units through their grains and hands back the results.</summary>
/// <remarks>
/// Short units are called a wave at a time, so that their activations and reads of the store travel together. A wave is sized by how
/// long the study's last units of that kind took, and is one unit until that is known.
/// </remarks>
internal sealed class LeaseRunner(IGrainFactory grains, ILocalSiloDetails silo, Troubles troubles, WorkMetrics metrics)
{
    /// <param name="stopping">No further wave is begun once this is cancelled.</param>
    /// <param name="drained">A unit that is under way is dropped once this is cancelled.</param>
    public async Task<WorkerReport> RunAsync(
        OpenStudy study, Assignment assignment, WorkerReport report, CancellationToken stopping, CancellationToken drained)
    {
        IPartGrain part = grains.Part(study.Id, assignment.Submission, assignment.Part);
        Lease lease = await part.LeaseAsync(silo.SiloAddress, assignment.MostUnits).WaitAsync(drained);
        if (lease.Units.Length == 0) return report with { Progress = lease.Progress };

        var done = new List<(LeasedUnit Unit, UnitResult Result)>();
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(drained, study.Closed.Token);
        await using (new Timer(_ => part.RenewAsync(lease.Id).Ignore(), null, Lease.Life / 4, Lease.Life / 4))
        {
            // If the units prove slower than the lease was sized for, the rest go back for others to take.
            while (done.Count < lease.Units.Length && !stopping.IsCancellationRequested
                && done.Sum(d => d.Result.ComputeSeconds) < 1.5 * Lease.Target.TotalSeconds)
            {
                LeasedUnit[] wave = NextWave(study, lease.Units[done.Count..]);
                UnitResult?[] results = await Task.WhenAll(wave.Select(unit => TryRunAsync(study, unit, dropped.Token)));
                done.AddRange(wave.Zip(results).Where(pair => pair.Second is not null)!);
                if (results.Contains(null)) break;
                study.SecondsPerUnit[wave[0].Kind] = results.Max(result => result!.ComputeSeconds) is > 0 and var longest
                    ? longest
                    : Lease.Target.TotalSeconds / 8;
            }
        }

        return report with
        {
            Progress = await part.CompleteAsync(lease.Id, [.. done.Select(d => d.Result)]).WaitAsync(drained),
            Units = done.Count,
            Fits = done.Where(d => d.Result is { Reused: false, Outcome: not null }).Sum(d => d.Unit.Fits),
            ComputeSeconds = done.Sum(d => d.Result.ComputeSeconds),
        };
    }

    private static LeasedUnit[] NextWave(OpenStudy study, LeasedUnit[] rest)
    {
        double fitting = study.SecondsPerUnit.TryGetValue(rest[0].Kind, out double seconds) ? 2 * Lease.Target.TotalSeconds / seconds : 1;
        return [.. rest.TakeWhile((unit, i) => i == 0 || (i + 1 <= fitting && unit.Kind == rest[0].Kind))];
    }

    /// <summary>Null if the store or a silo failed, which is no fault of the unit: it simply goes back.</summary>
    private async Task<UnitResult?> TryRunAsync(OpenStudy study, LeasedUnit unit, CancellationToken dropped)
    {
        try
        {
            UnitResult result =
                await grains.Unit(study.Id, unit.Kind, unit.Key).RunAsync(unit.Bytes.AsImmutable(), dropped).WaitAsync(dropped);
            metrics.Record(unit, result);
            return result;
        }
        catch (Exception trouble)
        {
            await troubles.PauseAfterAsync(trouble, dropped);
            return null;
        }
    }
}
