using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// What work a scenario needs, and what its outcomes add up to. It is a pure function, so it can be replayed at any time.
/// </summary>
internal static class Planner
{
    /// <summary>
    /// Asks for the outcome of every unit that can be named from the outcomes so far. The units for which the answer is null are the
    /// ones that are ready to run. Returns the result once no answer is null.
    /// </summary>
    public static ScenarioResult? Advance(Scenario scenario, Func<WorkUnit, Outcome?> outcomeOf)
    {
        var questions = new Questions(outcomeOf);
        DiagnosticSettings wanted = scenario.Diagnostics;

        if (scenario.Model is SynthesisSettings imported)
        {
            AdviceResult? advice = SynthesisAdvice.Of(scenario, imported, questions);
            return questions.IsWaiting
                ? null
                : new ScenarioResult(scenario, imported.History.Fit, null) { Advice = advice, LostWork = questions.Lost };
        }

        // A VPA's λ comes before all else. The result keeps the scenario as it was asked for.
        var result = new ScenarioResult(scenario, null, LambdaSearch.NoneConverged);
        if (scenario.Model is VpaSettings { Lambda: null })
        {
            result = result with { LambdaSearch = LambdaSearch.Of(scenario, questions) };
            if (questions.IsWaiting) return null;
            if (result.LambdaSearch.Chosen is not { } lambda) return result with { LostWork = questions.Lost };
            scenario = LambdaSearch.With(scenario, lambda);
        }

        // Then the scenario's fit is settled: its own, or a better one that a jittered start finds.
        var own = new FitUnit(WorkKind.Fit, scenario.Stock, scenario.Model, FitStart.Default);
        (Fit? fit, string? failure) = questions.Fit(own);
        JitterResult? jitter = wanted.Jitter > 0 ? Jitter.Of(scenario, fit, questions) : null;
        if (jitter is { ReplacesFit: true, BestStart: { } best } && !questions.IsWaiting)
        {
            (fit, failure) = questions.Fit(own with { Start = Jitter.StartOf(scenario, best) });
        }

        if (questions.IsWaiting) return null;
        result = result with { Fit = fit, Failure = failure, Jitter = jitter };
        if (fit is { Convergence.Converged: true })
        {
            result = result with
            {
                Stepwise = wanted.Stepwise is null ? null : Stepwise.Of(scenario, fit, questions),
                OneStepAhead = wanted.OneStepAhead ? OneStepAhead.Of(scenario, fit, questions) : null,
                Retrospective = wanted.Retrospective > 0 ? Retrospective.Of(scenario, fit, questions) : null,
                LeaveOneOut = wanted.LeaveOneOut ? LeaveOneOut.Of(scenario, fit, questions) : null,
                Profiles = [.. wanted.Profiles.Select(profile => Profile.Of(scenario, fit, profile, questions))],
                Advice = scenario.Advice is null ? null : Adviser.Of(scenario, fit, questions),
                Bootstrap = wanted.Bootstrap > 0 ? Bootstrap.Of(scenario, fit, questions) : null,
            };
            if (scenario.Simulation is not null) result = result with { Simulation = SimulationResult.Of(scenario, fit, questions) };
        }

        return questions.IsWaiting ? null : result with { LostWork = questions.Lost };
    }
}
