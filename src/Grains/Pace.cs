using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>How fast a study is going: for sizing leases, and for those who watch. It starts anew with each activation.</summary>
/// <param name="began">Like all times here, by the <see cref="AwakeClock"/>, so that a pause does not pass for a lost silo.</param>
internal sealed class Pace(DateTimeOffset began)
{
    private const int MostSamples = 120;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10), Patience = TimeSpan.FromSeconds(5);

    /// <summary>A silo that is caught between two short units is not idle.</summary>
    private static readonly TimeSpan BetweenLeases = TimeSpan.FromSeconds(2);

    private readonly SortedDictionary<string, SiloPace> silos = [];
    private readonly Trend fraction = new();
    private List<(DateTimeOffset At, long Fits)> samples = [];
    private TimeSpan sampleInterval = TimeSpan.FromSeconds(2);
    private DateTimeOffset movedAt = began;
    private double secondsPerUnit = Lease.Target.TotalSeconds;
    private bool isMeasured;
    private int workers;

    /// <param name="ahead">How far the time of day is ahead of the clock.</param>
    public Throughput[] Throughput(TimeSpan ahead) =>
    [
        .. samples.Zip(samples.Skip(1), (a, b) => new Throughput(b.At + ahead, Math.Max(0, b.Fits - a.Fits) / (b.At - a.At).TotalSeconds)),
    ];

    /// <summary>Hears that the study is open to workers again.</summary>
    public void Resume(DateTimeOffset now) => movedAt = now;

    /// <summary>The workers of each silo that has been heard from.</summary>
    public Dictionary<string, int> Known => silos.ToDictionary(pair => pair.Key, pair => pair.Value.Load.Workers);

    public int KnownCount => silos.Count;

    public void Hear(WorkerReport report, DateTimeOffset now)
    {
        if (!silos.TryGetValue(report.Silo, out SiloPace? silo)) silo = silos[report.Silo] = new SiloPace();
        workers += report.Load.Workers - silo.Load.Workers;
        if (report.Units > 0 || report.Load.Fits > silo.Load.Fits) movedAt = now;
        if (report.Units > 0) silo.DeliveredAt = now;
        (silo.Load, silo.HeardAt) = (report.Load, now);
        silo.FitsStored += report.Fits;
        silo.ComputeSeconds += report.ComputeSeconds;
        silo.Trend.Note(silo.Fits, now);
        Sample(now);
        if (report.Units == 0) return;
        secondsPerUnit += (isMeasured ? 0.3 : 1) * (report.ComputeSeconds / report.Units - secondsPerUnit);
        isMeasured = true;
    }

    /// <summary>Units that fill a lease's time, but fewer towards the end, so that all workers finish together.</summary>
    public int LeaseSize(long remaining) =>
        (int)Math.Clamp(Math.Min(Lease.Target.TotalSeconds / secondsPerUnit, remaining / (4.0 * Math.Max(1, workers))), 1, 256);

    public double? SecondsLeft(double done, DateTimeOffset now) =>
        fraction.PerSecond(done, now) is > 0 and var rate ? (1 - done) / rate : null;

    /// <param name="members">The silos that the cluster takes to be alive.</param>
    public SiloProgress[] Silos(IReadOnlySet<string> members, DateTimeOffset now) =>
    [
        .. from pair in silos
           let silo = pair.Value
           let isLost = !members.Contains(pair.Key) || now - silo.HeardAt > Patience
           select new SiloProgress(
               pair.Key,
               silo.Load.Workers,
               silo.FitsStored,
               isLost ? 0 : Math.Max(0, silo.Trend.PerSecond(silo.Fits, now)),
               silo.ComputeSeconds,
               isLost ? SiloState.Lost : silo.Load.Busy > 0 || now - silo.DeliveredAt < BetweenLeases ? SiloState.Busy : SiloState.Idle,
               isLost ? 0 : silo.Load.BusyHere),
    ];

    /// <summary>The scenarios' worth of work that is done within units which have not yet ended.</summary>
    public double ShareUnderWay(SiloProgress[] all) => LoadsOf(all).Sum(silo => silo.Load.Share);

    /// <summary>Why no fit and no unit has ended for a while; null if one has.</summary>
    public string? WhyStill(SiloProgress[] all, DateTimeOffset now)
    {
        if (now - movedAt <= Patience) return null;
        (string Name, SiloLoad Load)[] live = [.. LoadsOf(all)];
        int busyHere = live.Sum(silo => silo.Load.BusyHere);
        string[] lost = [.. all.Where(silo => silo.State == SiloState.Lost).Select(silo => silo.Silo)];
        return
            all is [] ? "No worker has come for this study. Start a silo that has workers."
            : live is [] ? "Every silo that worked on this study is lost. Start a silo that has workers, or mend the network."
            : Array.Find(live, s => s.Load.Trouble is not null) is ({ } name, var load) ? $"Silo {name} cannot work: {load.Trouble}"
            : busyHere > 0 ? (busyHere == 1 ? "1 worker is on a long computation." : $"{busyHere:N0} workers are on long computations.")
            : live.All(silo => silo.Load.Busy >= silo.Load.Workers) ? "Every worker is on a long unit of another study."
            : lost is [.., var last] ? $"Silo {last} is lost. Its units go to the others within a minute."
            : "Some units were leased and not handed back. They are leased again within a minute.";
    }

    private IEnumerable<(string Name, SiloLoad Load)> LoadsOf(SiloProgress[] all) =>
        all.Where(silo => silo.State != SiloState.Lost).Select(silo => (silo.Silo, silos[silo.Silo].Load));

    /// <summary>The samples thin out as the study goes on, so that they always cover all of it.</summary>
    private void Sample(DateTimeOffset now)
    {
        if (samples.Count > 0 && now - samples[^1].At < sampleInterval) return;
        samples.Add((now, silos.Values.Sum(silo => silo.Fits)));
        if (samples.Count <= MostSamples) return;
        samples = [.. samples.Where((_, i) => i % 2 == 0)];
        sampleInterval *= 2;
    }

    private sealed class SiloPace
    {
        public SiloLoad Load { get; set; } = new(Workers: 0);

        public DateTimeOffset HeardAt { get; set; }

        public DateTimeOffset DeliveredAt { get; set; }

        public long FitsStored { get; set; }

        public long Fits => FitsStored + Load.Fits;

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
