using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>A unit and its key. Equal units have equal keys.</summary>
internal sealed record PlannedUnit(string Key, WorkUnit Unit);

/// <summary>Steps the <see cref="Planner"/> for some scenarios as outcomes arrive, in any order and any number of times.</summary>
internal sealed class Plan
{
    private readonly IReadOnlyList<Scenario> scenarios;
    private readonly ScenarioResult?[] results;
    private readonly int[] awaited, asked;
    private readonly Dictionary<string, Outcome> outcomes = [];
    private readonly Dictionary<string, HashSet<int>> waiting = [];
    private readonly List<PlannedUnit> fresh = [];

    public Plan(IReadOnlyList<Scenario> scenarios)
    {
        this.scenarios = scenarios;
        (results, awaited, asked) = (new ScenarioResult?[scenarios.Count], new int[scenarios.Count], new int[scenarios.Count]);
        for (int s = 0; s < scenarios.Count; s++) Advance(s);
    }

    public bool IsFinished => waiting.Count == 0;

    /// <summary>In the scenarios' order; null for one that still has work.</summary>
    public IReadOnlyList<ScenarioResult?> Results => results;

    /// <summary>How many of the units that a scenario has asked for so far are done.</summary>
    public (int Done, int Known) ProgressOf(int scenario) => (asked[scenario] - awaited[scenario], asked[scenario]);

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
            if (--awaited[s] == 0) Advance(s);
        }
    }

    private void Advance(int s)
    {
        var keys = new HashSet<string>();
        results[s] = Planner.Advance(scenarios[s], unit =>
        {
            string key = Codec.KeyOf(Codec.Encode(unit));
            keys.Add(key);
            if (outcomes.TryGetValue(key, out Outcome? outcome)) return outcome;
            if (waiting.TryAdd(key, [])) fresh.Add(new PlannedUnit(key, unit));
            if (waiting[key].Add(s)) awaited[s]++;
            return null;
        });
        asked[s] = keys.Count;
    }
}
