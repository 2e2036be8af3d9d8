namespace ChubMackerel.Assessment.Studies;

/// <summary>What work a scenario needs, and what its outcomes add up to. It is a pure function, so it can be replayed at any time.</summary>
internal static class Planner
{
    /// <summary>
    /// Asks for the outcome of every unit that can be named from the outcomes so far. The units for which the answer is null are the
    /// ones that are ready to run. Returns the result once no answer is null.
    /// </summary>
    public static ScenarioResult? Advance(Scenario scenario, Func<WorkUnit, Outcome?> outcomeOf) =>
        outcomeOf(new FitUnit(scenario.Stock, scenario.Model)) switch
        {
            FitOutcome { Fit: { } fit } => new ScenarioResult(scenario, fit, null),
            FitOutcome => new ScenarioResult(
                scenario,
                null,
                "The likelihood could not be evaluated at any start, because the data leave some numbers or F undetermined. "
                + "Look for long runs of missing catches, for F break years close together or near the end, and for extreme fixed values."),
            GaveUp gaveUp => new ScenarioResult(scenario, null, gaveUp.Reason),
            _ => null,
        };
}
