namespace ChubMackerel.Assessment.Work;

/// <summary>
/// How the planner asks for outcomes. A unit that has not run yet reads as a failure and sets <see cref="IsWaiting"/>, so each
/// diagnostic is written as if its outcomes were all there, and what it makes of them is thrown away until they are.
/// </summary>
internal sealed class OutcomeRequests(Func<WorkUnit, Outcome?> outcomeOf)
{
    private readonly List<string> lost = [];
    private readonly Dictionary<string, object?> settled = [];

    public bool IsWaiting { get; private set; }

    /// <summary>Why units were given up on.</summary>
    public string[] Lost => [.. lost.Distinct()];

    /// <summary>Why the last of them was.</summary>
    public string? LastLost { get; private set; }

    /// <summary>To be called before each pass over a scenario's work.</summary>
    public void BeginPass() => IsWaiting = false;

    /// <summary>
    /// A part of the work that is asked for until all its outcomes are there. Later passes get the same answer without building or
    /// hashing its units again, so the name must tell apart all that it depends on.
    /// </summary>
    public T Once<T>(string name, Func<T> ask)
    {
        if (settled.TryGetValue(name, out object? known)) return (T)known!;
        (T answer, bool waits) = Within(ask);
        if (!waits) settled[name] = answer;
        return answer;
    }

    /// <summary>Null if the unit has no outcome, yet or ever.</summary>
    public T? Ask<T>(WorkUnit unit)
        where T : Outcome
    {
        Outcome? outcome = outcomeOf(unit);
        IsWaiting |= outcome is null;
        if (outcome is GaveUp gaveUp) lost.Add(LastLost = gaveUp.Reason);
        return outcome as T;
    }

    /// <summary>
    /// The answer to some requests, and whether those ones are still waiting: further work must not be built on it then.
    /// </summary>
    public (T Answer, bool Waits) Within<T>(Func<T> ask)
    {
        bool before = IsWaiting;
        IsWaiting = false;
        T answer = ask();
        bool waits = IsWaiting;
        IsWaiting |= before;
        return (answer, waits);
    }
}
