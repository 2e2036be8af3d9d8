using System.Diagnostics.Metrics;
using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Silo.Compute;

/// <summary>A silo's instruments, for any listener to <see cref="System.Diagnostics.Metrics"/>.</summary>
internal sealed class WorkMetrics
{
    public const string MeterName = "ChubMackerel";

    private readonly Counter<long> units, fits;
    private readonly Histogram<double> duration;

    public WorkMetrics(IMeterFactory meters, WorkOptions options, ComputeThreads threads, IStateStore store)
    {
        Meter meter = meters.Create(MeterName);
        units = meter.CreateCounter<long>(
            "chub.units", "{unit}", "Work units, by kind and by whether they were computed, reused or faulted.");
        fits = meter.CreateCounter<long>("chub.fits", "{fit}", "Fits computed.");
        duration = meter.CreateHistogram(
            "chub.unit.duration",
            "s",
            "Time that a unit spent on a compute thread.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000] });
        meter.CreateObservableGauge("chub.workers", () => options.Workers, "{thread}", "Compute threads.");
        meter.CreateObservableGauge("chub.workers.busy", () => threads.Running.Count(), "{thread}", "Threads that are computing.");
        meter.CreateObservableGauge("chub.store.full", () => store.Refusal is null ? 0 : 1, description: "1 while Redis is full.");
        meter.CreateObservableGauge(
            "chub.workers.abandoned", () => threads.Abandoned, "{thread}", "Threads stuck in a unit that timed out.");
    }

    public void Record(LeasedUnit unit, UnitResult result)
    {
        var kind = new KeyValuePair<string, object?>("kind", unit.Kind);
        units.Add(1, kind, new("result", result.Reused ? "reused" : result.Outcome is null ? "faulted" : "computed"));
        if (result.Reused) return;
        duration.Record(result.ComputeSeconds, kind);
        if (result.Outcome is not null) fits.Add(unit.Fits, kind);
    }
}
