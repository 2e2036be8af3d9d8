using System.Collections;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>
/// A running study's view of its parts, from which it sends workers to them. Parts are opened in order, and only when the open ones
/// have nothing ready, so that few are in memory however many there are.
/// </summary>
internal sealed class PartBoard(StoredStudy study)
{
    /// <summary>A part that has been quiet this long gets a visit, in case a lease or a report was lost.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    private readonly BitArray isFinished = new(study.FinishedParts);
    private readonly SortedDictionary<int, OpenPart> open = [];
    private readonly SortedSet<int> withWork = [];
    private int next, leading;
    private long readyUnits;
    private int unopened =
        study.Parts - Enumerable.Range(0, study.Parts).Count(part => (study.FinishedParts[part / 8] >> (part % 8) & 1) == 1);
    private Totals finished = study.Finished;

    public bool IsFinished => unopened == 0 && open.Count == 0;

    /// <summary>The units that are ready, counting one for each scenario of a part that is not yet open.</summary>
    public long Remaining => readyUnits + (long)unopened * ScenariosPerPart;

    public double Fraction => (finished.ScenariosDone + open.Values.Sum(part => part.Progress?.Share ?? 0)) / study.Header.Scenarios;

    public Totals Totals => Totals.Sum([finished, .. open.Values.Select(part => part.Progress?.Totals ?? Totals.None)]);

    public IEnumerable<int> OpenParts => open.Keys;

    /// <summary>How many parts, from the first on, have finished.</summary>
    public int LeadingParts
    {
        get
        {
            while (leading < study.Parts && isFinished[leading]) leading++;
            return leading;
        }
    }

    private int ScenariosPerPart => (study.Header.Scenarios + study.Parts - 1) / study.Parts;

    public StoredStudy ToStore()
    {
        var bits = new byte[study.FinishedParts.Length];
        isFinished.CopyTo(bits, 0);
        return study with { FinishedParts = bits, Finished = finished };
    }

    public void Hear(int part, PartProgress progress, DateTimeOffset now)
    {
        if (part < 0 || part >= study.Parts || isFinished[part]) return;
        OpenPart view = Open(part);
        if (!progress.IsFinished && view.Progress?.Activation == progress.Activation && view.Progress.Sequence > progress.Sequence) return;

        (view.Progress, view.Visited) = (progress, now);
        SetReady(part, progress.Ready);
        if (!progress.IsFinished) return;
        open.Remove(part);
        isFinished[part] = true;
        finished = Totals.Sum([finished, progress.Totals]);
    }

    /// <summary>The part from which a worker should take up to so many units, or null.</summary>
    public int? Assign(int units, DateTimeOffset now)
    {
        for (; withWork.Count == 0 && next < study.Parts; next++)
        {
            if (!isFinished[next]) Open(next);
        }

        int? choice = withWork.Count > 0
            ? withWork.Min
            : open.Where(pair => now - pair.Value.Visited > Quiet).Select(pair => (int?)pair.Key).FirstOrDefault();
        if (choice is not { } part) return null;
        open[part].Visited = now;
        SetReady(part, Math.Max(0, open[part].Ready - units));
        return part;
    }

    private OpenPart Open(int part)
    {
        if (open.TryAdd(part, new OpenPart()))
        {
            unopened--;
            SetReady(part, ScenariosPerPart);
        }

        return open[part];
    }

    private void SetReady(int part, int ready)
    {
        readyUnits += ready - open[part].Ready;
        open[part].Ready = ready;
        _ = ready > 0 ? withWork.Add(part) : withWork.Remove(part);
    }

    private sealed class OpenPart
    {
        public PartProgress? Progress { get; set; }

        /// <summary>What the part last said, less what workers have since been sent to take.</summary>
        public int Ready { get; set; }

        public DateTimeOffset Visited { get; set; }
    }
}
