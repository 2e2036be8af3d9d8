using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// How the planner asks for outcomes. A unit that has not run yet reads as a failure and sets <see cref="IsWaiting"/>, so each
/// diagnostic is written as if its outcomes were all there, and what it makes of them is thrown away until they are.
/// </summary>
internal sealed class Questions(Func<WorkUnit, Outcome?> outcomeOf)
{
    private readonly List<string> lost = [];

    public bool IsWaiting { get; private set; }

    /// <summary>Why units were given up on.</summary>
    public string[] Lost => [.. lost.Distinct()];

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
    /// The answer to some questions, and whether those ones are still waiting: further work must not be built on it then.
    /// </summary>
    public (T Answer, bool Waits) Within<T>(Func<T> ask)
    {
        (bool before, IsWaiting) = (IsWaiting, false);
        (T answer, bool waits) = (ask(), IsWaiting);
        IsWaiting |= before;
        return (answer, waits);
    }

    /// <summary>A fit, converged or not, or else why there is none.</summary>
    public (Fit? Fit, string? Failure) Fit(FitUnit unit) => Ask<FitOutcome>(unit) switch
    {
        { Fit: { } fit } => (fit, null),
        null => (null, lost.LastOrDefault()),
        _ => (null, unit.Model.WhyNoFit),
    };

    /// <param name="scenario">The one that is refitted, for its names.</param>
    public Attempt ConvergedFit(FitUnit unit, Scenario scenario)
    {
        (Fit? fit, string? failure) = Fit(unit);
        return fit is null
            ? new Attempt(Fit: null, failure, [])
            : Attempt.Of(fit, scenario with { Stock = unit.Stock, Model = unit.Model });
    }

    public FitSummary?[] Summaries(SummaryUnit unit) => Ask<SummaryOutcome>(unit)?.Summaries ?? new FitSummary?[unit.Starts.Length];
}
