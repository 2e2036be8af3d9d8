using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Silo.Compute;

/// <summary>Takes one lease from a part, runs its units through their grains and hands back the results.</summary>
internal sealed class LeaseRunner(IGrainFactory grains, ILocalSiloDetails silo, Troubles troubles, WorkMetrics metrics)
{
    /// <param name="stopping">No further unit is begun once this is cancelled.</param>
    /// <param name="drained">A unit that is under way is dropped once this is cancelled.</param>
    public async Task<WorkerReport> RunAsync(OpenStudy study, Assignment assignment, WorkerReport report, CancellationToken stopping, CancellationToken drained)
    {
        IPartGrain part = grains.Part(study.Id, assignment.Submission, assignment.Part);
        Lease lease = await part.LeaseAsync(silo.SiloAddress, assignment.MostUnits).WaitAsync(drained);
        if (lease.Units.Length == 0) return report with { Progress = lease.Progress };

        var results = new List<UnitResult>();
        using var dropped = CancellationTokenSource.CreateLinkedTokenSource(drained, study.Closed.Token);
        await using (new Timer(_ => part.RenewAsync(lease.Id).Ignore(), null, Lease.Life / 4, Lease.Life / 4))
        {
            try
            {
                // If the units prove slower than the lease was sized for, the rest go back for others to take.
                foreach (LeasedUnit unit in lease.Units.TakeWhile(_ => !stopping.IsCancellationRequested && report.ComputeSeconds < 2 * Lease.Target.TotalSeconds))
                {
                    UnitResult result = await grains.Unit(study.Id, unit.Kind, unit.Key).RunAsync(unit.Bytes.AsImmutable(), dropped.Token).WaitAsync(dropped.Token);
                    results.Add(result);
                    metrics.Record(unit, result);
                    report = report with
                    {
                        Units = report.Units + 1,
                        Fits = report.Fits + (result is { Reused: false, Outcome: not null } ? unit.Fits : 0),
                        ComputeSeconds = report.ComputeSeconds + result.ComputeSeconds,
                    };
                }
            }
            catch (Exception trouble)
            {
                // A lost store or silo is no fault of the unit, which simply goes back.
                if (!dropped.IsCancellationRequested) await troubles.PauseAfterAsync(trouble, stopping);
            }
        }

        return report with { Progress = await part.CompleteAsync(lease.Id, [.. results]).WaitAsync(drained) };
    }
}
