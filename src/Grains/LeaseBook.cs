using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Grains;

/// <summary>Which of a plan's units are ready, which are leased and to whom, and how often each has failed. It is never stored.</summary>
internal sealed class LeaseBook
{
    /// <summary>How often a unit may throw or time out.</summary>
    public const int MostAttempts = 3;

    /// <summary>
    /// How often a unit may be lost with its worker. It is seldom to blame, but one that kills silos must not go on for ever.
    /// </summary>
    public const int MostLosses = 8;

    /// <summary>Fits come first, and what follows them in bulk is summed into the results, not copied.</summary>
    private const int MostBytesKept = 16 << 20;

    private readonly List<(string Key, byte[] Bytes)> kept = [];
    private readonly Dictionary<string, Pending> pending = [];
    private readonly SortedSet<Pending> ready = new(Comparer<Pending>.Create((a, b) => a.Order.CompareTo(b.Order)));
    private readonly Dictionary<Guid, Held> leases = [];
    private readonly SortedDictionary<WorkKind, Tally> tallies = [];
    private readonly List<string> planned = [];
    private long keptBytes;

    public LeaseBook(IReadOnlyList<Scenario> scenarios)
    {
        Plan = new Plan(scenarios);
        Admit();
    }

    public Plan Plan { get; }

    public int Ready => ready.Count;

    /// <summary>The keys of all the units so far.</summary>
    public IReadOnlyList<string> Planned => planned;

    /// <summary>The first outcomes as they are stored, from which the results may take their numbers.</summary>
    public IReadOnlyList<(string Key, byte[] Bytes)> Outcomes => kept;

    public Tally[] Tallies => [.. tallies.Values];

    public (Guid Id, LeasedUnit[] Units) Lease(SiloAddress holder, int mostUnits, DateTimeOffset now)
    {
        Pending[] units = [.. ready.Take(mostUnits)];
        if (units.Length == 0) return (Guid.Empty, []);

        ready.ExceptWith(units);
        var id = Guid.NewGuid();
        leases[id] = new Held(holder, units, now);
        return (id, [.. units.Select(u => new LeasedUnit(u.Key, u.Unit.Kind, u.Unit.Fits, Codec.Encode(u.Unit), Plan.ShareOf(u.Key)))]);
    }

    public void Renew(Guid id, DateTimeOffset now)
    {
        if (leases.TryGetValue(id, out Held? lease)) leases[id] = lease with { Renewed = now };
    }

    /// <param name="underWay">The units that the worker holds on to.</param>
    public void Complete(Guid id, IEnumerable<UnitResult> results, params string[] underWay)
    {
        foreach (UnitResult result in results)
        {
            if (!pending.TryGetValue(result.Key, out Pending? unit)) continue;
            if (result.Outcome is { } outcome && keptBytes + outcome.Length <= MostBytesKept)
            {
                kept.Add((unit.Key, outcome));
                keptBytes += outcome.Length;
            }

            if (result.Outcome is not null) Finish(unit, Decode(result.Outcome), result.Reused, result.WasDamaged);
            else if (++unit.Faults >= MostAttempts) Finish(unit, new GaveUp($"It was tried {MostAttempts} times. {result.Fault}"), false);
        }

        Release(id, underWay);
    }

    /// <summary>Frees the units of leases that were not renewed, or whose silos have died.</summary>
    public void Reclaim(Func<SiloAddress, bool> isDead, DateTimeOffset now)
    {
        KeyValuePair<Guid, Held>[] lost =
            leases.Where(pair => now - pair.Value.Renewed > Abstractions.Lease.Life || isDead(pair.Value.Holder)).ToArray();
        foreach ((Guid id, Held lease) in lost)
        {
            foreach (Pending unit in lease.Units.Where(unit => pending.ContainsKey(unit.Key) && ++unit.Losses >= MostLosses))
            {
                Finish(unit, new GaveUp($"The silo that was working on it was lost {MostLosses} times."), reused: false);
            }

            Release(id);
        }
    }

    private static Outcome Decode(byte[] outcome)
    {
        try
        {
            return Codec.Decode<Outcome>(outcome);
        }
        catch (InvalidDataException damage)
        {
            return new GaveUp($"{damage.Message} Run the study in a new folder, or delete it from the cluster and submit it again.");
        }
    }

    private void Release(Guid id, params string[] underWay)
    {
        if (!leases.Remove(id, out Held? lease)) return;
        ready.UnionWith(lease.Units.Where(unit => pending.ContainsKey(unit.Key) && !underWay.Contains(unit.Key)));
        if (underWay.Length > 0) leases[id] = lease with { Units = [.. lease.Units.Where(unit => underWay.Contains(unit.Key))] };
    }

    private void Finish(Pending unit, Outcome outcome, bool reused, bool wasDamaged = false)
    {
        pending.Remove(unit.Key);
        ready.Remove(unit);
        Tally tally = tallies[unit.Unit.Kind];
        tallies[tally.Kind] = tally with
        {
            Done = tally.Done + 1,
            Reused = tally.Reused + (reused ? 1 : 0),
            GivenUp = tally.GivenUp + (outcome is GaveUp ? 1 : 0),
            Damaged = tally.Damaged + (wasDamaged ? 1 : 0),
        };
        Plan.Complete(unit.Key, outcome);
        Admit();
    }

    private void Admit()
    {
        foreach ((string key, WorkUnit unit) in Plan.TakeReady())
        {
            ready.Add(pending[key] = new Pending(planned.Count, key, unit));
            planned.Add(key);
            Tally tally = tallies.GetValueOrDefault(unit.Kind) ?? new Tally(unit.Kind, 0, 0, 0, 0);
            tallies[unit.Kind] = tally with { Known = tally.Known + 1 };
        }
    }

    private sealed record Held(SiloAddress Holder, Pending[] Units, DateTimeOffset Renewed);

    private sealed class Pending(int order, string key, WorkUnit unit)
    {
        public int Order => order;

        public string Key => key;

        public WorkUnit Unit => unit;

        public int Faults { get; set; }

        public int Losses { get; set; }
    }
}
