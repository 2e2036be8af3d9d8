using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Silo.Compute;

/// <summary>Says what this silo is doing, as a study hears it.</summary>
internal sealed class Reporter(ILocalSiloDetails silo, WorkOptions options, ComputeThreads threads, IStateStore store, Troubles troubles)
{
    private readonly string address = silo.SiloAddress.Endpoint.ToString();

    public WorkerReport NoNews(OpenStudy study) => new(address, LoadFor(study), Progress: null, Units: 0, Fits: 0, ComputeSeconds: 0);

    public WorkerReport Of(OpenStudy study, PartProgress progress, IReadOnlyCollection<(LeasedUnit Unit, UnitResult Result)> done) => new(
        address,
        LoadFor(study),
        progress,
        done.Count,
        done.Where(one => one.Result is { Reused: false, Outcome: not null }).Sum(one => one.Unit.Fits),
        done.Sum(one => one.Result.ComputeSeconds));

    private SiloLoad LoadFor(OpenStudy study)
    {
        (int busy, int busyHere, int fits, double share) = (0, 0, 0, 0);
        foreach ((string grainKey, int fitsDone) in threads.Running)
        {
            busy++;
            if (!study.Called.TryGetValue(grainKey, out LeasedUnit? unit)) continue;
            busyHere++;
            fits += fitsDone;
            share += unit.Share * fitsDone / Math.Max(1, unit.Fits);
        }

        return new SiloLoad(options.Workers, busy, busyHere, fits, share, store.Refusal ?? troubles.Latest);
    }
}
