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
    private readonly (long Done, long Known)[] effort;
    private readonly Dictionary<string, Outcome> outcomes = [];
    private readonly Dictionary<string, Wait> waiting = [];
    private readonly List<PlannedUnit> fresh = [];

    public Plan(IReadOnlyList<Scenario> scenarios)
    {
        planners = [.. scenarios.Select((scenario, s) => new Planner(scenario, unit => OutcomeOf(unit, s)))];
        awaited = new int[scenarios.Count];
        asked = [.. scenarios.Select(_ => new HashSet<string>())];
        effort = new (long, long)[scenarios.Count];
        results = [.. planners.Select(planner => planner.Advance())];
    }

    public bool IsFinished => waiting.Count == 0;

    /// <summary>In the scenarios' order; null for one that still has work.</summary>
    public IReadOnlyList<ScenarioResult?> Results => results;

    /// <summary>How many of the units that a scenario has asked for so far are done.</summary>
    public (int Done, int Known) ProgressOf(int scenario) => (asked[scenario].Count - awaited[scenario], asked[scenario].Count);

    /// <summary>The scenarios that are done, with credit for the effort already spent on the others.</summary>
    public double Share => effort.Sum(one => (double)one.Done / one.Known);

    /// <summary>What an awaited unit will add to <see cref="Share"/>, unless it leads to more work.</summary>
    public double ShareOf(string key) => waiting[key].Scenarios.Sum(s => (double)waiting[key].Effort / effort[s].Known);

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
        if (!waiting.Remove(key, out Wait? wait)) return;
        outcomes[key] = outcome;
        foreach (int s in wait.Scenarios.Order())
        {
            effort[s].Done += wait.Effort;
            if (--awaited[s] == 0) results[s] = planners[s].Advance();
        }
    }

    private Outcome? OutcomeOf(WorkUnit unit, int s)
    {
        string key = Codec.KeyOf(Codec.Encode(unit));
        Outcome? outcome = outcomes.GetValueOrDefault(key);
        if (!asked[s].Add(key)) return outcome;

        effort[s] = (effort[s].Done + (outcome is null ? 0 : unit.Effort), effort[s].Known + unit.Effort);
        if (outcome is not null) return outcome;
        if (waiting.TryAdd(key, new Wait(unit.Effort, []))) fresh.Add(new PlannedUnit(key, unit));
        waiting[key].Scenarios.Add(s);
        awaited[s]++;
        return null;
    }

    private sealed record Wait(int Effort, List<int> Scenarios);
}
