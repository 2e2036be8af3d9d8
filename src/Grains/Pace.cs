using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>How fast a study is going: for sizing leases, and for those who watch. It starts anew with each activation.</summary>
internal sealed class Pace
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10), Patience = TimeSpan.FromSeconds(5);

    private readonly SortedDictionary<string, SiloPace> silos = [];
    private readonly Trend fraction = new();
    private DateTimeOffset heardAt = DateTimeOffset.UtcNow;
    private double secondsPerUnit = Lease.Target.TotalSeconds;
    private bool isMeasured;
    private int workers;

    public void Hear(WorkerReport report, DateTimeOffset now)
    {
        if (!silos.TryGetValue(report.Silo, out SiloPace? silo))
        {
            silo = silos[report.Silo] = new SiloPace(report.Workers);
            workers += report.Workers;
        }

        heardAt = now;
        silo.Fits += report.Fits;
        silo.ComputeSeconds += report.ComputeSeconds;
        silo.Trend.Note(silo.Fits, now);
        if (report.Units == 0) return;
        secondsPerUnit += (isMeasured ? 0.3 : 1) * (report.ComputeSeconds / report.Units - secondsPerUnit);
        isMeasured = true;
    }

    /// <summary>Units that fill a lease's time, but fewer towards the end, so that all workers finish together.</summary>
    public int LeaseSize(long remaining) =>
        (int)Math.Clamp(Math.Min(Lease.Target.TotalSeconds / secondsPerUnit, remaining / (4.0 * Math.Max(1, workers))), 1, 256);

    public double? SecondsLeft(double done, DateTimeOffset now)
    {
        fraction.Note(done, now);
        return fraction.PerSecond(done, now) is > 0 and var rate ? (1 - done) / rate : null;
    }

    /// <summary>Silence alone is no sign, since a worker says nothing during a long unit.</summary>
    public bool HasNoWorker(IEnumerable<string> liveSilos, DateTimeOffset now) =>
        now - heardAt > Patience && !liveSilos.Any(silos.ContainsKey);

    public SiloProgress[] Silos(DateTimeOffset now) =>
    [
        .. silos.Select(
            pair => new SiloProgress(
                pair.Key,
                pair.Value.Workers,
                pair.Value.Fits,
                pair.Value.Trend.PerSecond(pair.Value.Fits, now),
                pair.Value.ComputeSeconds)),
    ];

    private sealed class SiloPace(int workers)
    {
        public int Workers => workers;

        public long Fits { get; set; }

        public double ComputeSeconds { get; set; }

        public Trend Trend { get; } = new();
    }

    /// <summary>The growth of a total over the last one or two windows.</summary>
    private sealed class Trend
    {
        private (double Total, DateTimeOffset At)? older, newer;

        public void Note(double total, DateTimeOffset now)
        {
            if (newer is null || now - newer.Value.At > Window) (older, newer) = (newer ?? (total, now), (total, now));
        }

        public double PerSecond(double total, DateTimeOffset now)
        {
            Note(total, now);
            return now > older!.Value.At ? (total - older.Value.Total) / (now - older.Value.At).TotalSeconds : 0;
        }
    }
}
