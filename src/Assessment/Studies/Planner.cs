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
        if (scenario.Model is SynthesisSettings imported)
        {
            AdviceResult? advice = SynthesisAdvice.Of(scenario, imported, questions);
            return questions.IsWaiting
                ? null
                : new ScenarioResult(scenario, imported.History.Fit, null) { Advice = advice, LostWork = questions.Lost };
        }

        // A VPA's λ comes before all else. The result keeps the scenario as it was asked for.
        var result = new ScenarioResult(scenario, Fit: null, Failure: null);
        if (scenario.Model is VpaSettings { Lambda: null })
        {
            result = result with { LambdaSearch = LambdaSearch.Of(scenario, questions) };
            if (questions.IsWaiting) return null;
            if (result.LambdaSearch.Chosen is not { } lambda)
            {
                return result with { Failure = result.LambdaSearch.WhyNone(), LostWork = questions.Lost };
            }

            scenario = LambdaSearch.With(scenario, lambda);
        }

        // Then the scenario's fit is settled: its own, or a better one that a jittered start finds.
        var own = new FitUnit(WorkKind.Fit, scenario.Stock, scenario.Model, FitStart.Default);
        (Fit? fit, string? failure) = questions.Fit(own);
        if (questions.IsWaiting) return null;
        JitterResult? jitter = scenario.Diagnostics.Jitter > 0 ? Jitter.Of(scenario, fit, questions) : null;
        if (jitter is { ReplacesFit: true, BestStart: { } best } && !questions.IsWaiting)
        {
            (fit, failure) = questions.Fit(own with { Start = Jitter.StartOf(scenario, best) });
        }

        bool isSettled = !questions.IsWaiting;
        result = result with { Fit = fit, Failure = failure, Jitter = jitter };
        if (fit is { Convergence.Converged: true })
        {
            // A jitter seldom replaces the fit, so the quick diagnostics do not wait for it. They are done again if it does.
            result = WithQuickDiagnostics(result, scenario, fit, questions);
            if (isSettled) result = WithLongerWork(result, scenario, fit, questions);
        }

        return questions.IsWaiting ? null : result with { LostWork = questions.Lost };
    }

    /// <summary>The shortest units come last, so that workers finish together.</summary>
    private static ScenarioResult WithQuickDiagnostics(ScenarioResult result, Scenario scenario, Fit fit, Questions questions) =>
        result with
        {
            Retrospective = scenario.Diagnostics.Retrospective > 0 ? Retrospective.Of(scenario, fit, questions) : null,
            LeaveOneOut = scenario.Diagnostics.LeaveOneOut ? LeaveOneOut.Of(scenario, fit, questions) : null,
            OneStepAhead = scenario.Diagnostics.OneStepAhead ? OneStepAhead.Of(scenario, fit, questions) : null,
        };

    private static ScenarioResult WithLongerWork(ScenarioResult result, Scenario scenario, Fit fit, Questions questions) => result with
    {
        Stepwise = scenario.Diagnostics.Stepwise is null ? null : Stepwise.Of(scenario, fit, questions),
        Profiles = [.. scenario.Diagnostics.Profiles.Select(profile => Profile.Of(scenario, fit, profile, questions))],
        Advice = scenario.Advice is null ? null : AdviceOf(result.Scenario, scenario, fit, questions),
        Bootstrap = scenario.Diagnostics.Bootstrap > 0 ? Bootstrap.Of(scenario, fit, questions) : null,
        Simulation = scenario.Simulation is null ? null : SimulationResult.Of(scenario, fit, questions),
    };

    /// <param name="asked">The scenario before any λ was chosen.</param>
    private static AdviceResult? AdviceOf(Scenario asked, Scenario scenario, Fit fit, Questions questions)
    {
        PeelAdvice[] peels = [.. Enumerable.Range(1, asked.Diagnostics.Retrospective).Select(k => PeelAdvice.Of(asked, k, questions))];
        return Adviser.Of(scenario, fit, questions) is { } advice ? advice with { Peels = peels } : null;
    }
}
