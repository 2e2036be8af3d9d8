using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>A unit and its key. Equal units have equal keys.</summary>
internal sealed record PlannedUnit(string Key, WorkUnit Unit);

/// <summary>Steps the <see cref="Planner"/> for some scenarios as outcomes arrive, in any order and any number of times.</summary>
internal sealed class Plan
{
    private readonly Planner[] planners;
    private readonly ScenarioResult?[] results;
    private readonly int[] awaited;
    private readonly HashSet<string>[] asked;
    private readonly Dictionary<string, Outcome> outcomes = [];
    private readonly Dictionary<string, HashSet<int>> waiting = [];
    private readonly List<PlannedUnit> fresh = [];

    public Plan(IReadOnlyList<Scenario> scenarios)
    {
        planners = [.. scenarios.Select((scenario, s) => new Planner(scenario, unit => OutcomeOf(unit, s)))];
        awaited = new int[scenarios.Count];
        asked = [.. scenarios.Select(_ => new HashSet<string>())];
        results = [.. planners.Select(planner => planner.Advance())];
    }

    public bool IsFinished => waiting.Count == 0;

    /// <summary>In the scenarios' order; null for one that still has work.</summary>
    public IReadOnlyList<ScenarioResult?> Results => results;

    /// <summary>How many of the units that a scenario has asked for so far are done.</summary>
    public (int Done, int Known) ProgressOf(int scenario) => (asked[scenario].Count - awaited[scenario], asked[scenario].Count);

    /// <summary>The units that have become ready since the last call, each once.</summary>
    public PlannedUnit[] TakeReady()
    {
        PlannedUnit[] ready = [.. fresh];
        fresh.Clear();
        return ready;
    }

    /// <summary>Takes an outcome. One that is not awaited, such as a second copy, is ignored.</summary>
    public void Complete(string key, Outcome outcome)
    {
        if (!waiting.Remove(key, out HashSet<int>? waiters)) return;
        outcomes[key] = outcome;
        foreach (int s in waiters.Order())
        {
            if (--awaited[s] == 0) results[s] = planners[s].Advance();
        }
    }

    private Outcome? OutcomeOf(WorkUnit unit, int s)
    {
        string key = Codec.KeyOf(Codec.Encode(unit));
        asked[s].Add(key);
        if (outcomes.TryGetValue(key, out Outcome? outcome)) return outcome;
        if (waiting.TryAdd(key, [])) fresh.Add(new PlannedUnit(key, unit));
        if (waiting[key].Add(s)) awaited[s]++;
        return null;
    }
}
