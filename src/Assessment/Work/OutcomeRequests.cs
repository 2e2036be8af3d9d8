namespace ChubMackerel.Assessment.Work;

/// <summary>
/// How the planner asks for outcomes. A unit that has not run yet reads as a failure and sets <see cref="IsWaiting"/>, so each
/// diagnostic is written as if its outcomes were all there, and what it makes of them is thrown away until they are.
/// </summary>
internal sealed class OutcomeRequests(Func<WorkUnit, Outcome?> outcomeOf)
{
    private readonly List<string> lost = [];

    public bool IsWaiting { get; private set; }

    /// <summary>Why units were given up on.</summary>
    public string[] Lost => [.. lost.Distinct()];

    /// <summary>Why the last of them was.</summary>
    public string? LastLost => lost.LastOrDefault();

    /// <summary>Null if the unit has no outcome, yet or ever.</summary>
    public T? Ask<T>(WorkUnit unit)
        where T : Outcome
    {
        Outcome? outcome = outcomeOf(unit);
        IsWaiting |= outcome is null;
        if (outcome is GaveUp gaveUp) lost.Add(gaveUp.Reason);
        return outcome as T;
    }

    /// <summary>
    /// The answer to some requests, and whether those ones are still waiting: further work must not be built on it then.
    /// </summary>
    public (T Answer, bool Waits) Within<T>(Func<T> ask)
    {
        (bool before, IsWaiting) = (IsWaiting, false);
        (T answer, bool waits) = (ask(), IsWaiting);
        IsWaiting |= before;
        return (answer, waits);
    }
}
