using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// What work a scenario needs, and what its outcomes add up to. It is a pure function, so it can be replayed at any time.
/// </summary>
internal sealed class Planner(Scenario scenario, OutcomeRequests requests)
{
    private readonly DiagnosticSettings diagnostics = scenario.Diagnostics;

    /// <summary>
    /// Asks for the outcome of every unit that can be named from the outcomes so far. The units for which the answer is null are the
    /// ones that are ready to run. Returns the result once no answer is null.
    /// </summary>
    public static ScenarioResult? Advance(Scenario scenario, Func<WorkUnit, Outcome?> outcomeOf)
    {
        var requests = new OutcomeRequests(outcomeOf);
        var planner = new Planner(scenario, requests);
        ScenarioResult? result =
            scenario.Model is SynthesisSettings imported ? planner.Project(imported) : planner.Assess(scenario.Fitted!);
        return result is null || requests.IsWaiting ? null : result with { LostWork = requests.Lost };
    }

    private ScenarioResult Project(SynthesisSettings imported) => new(scenario, imported.History.Fit, Failure: null)
    {
        Advice = SynthesisAdvice.Of(scenario.Stock, imported, scenario.Advice!, scenario.Seed, requests),
    };

    private ScenarioResult? Assess(StockModel fitted)
    {
        // A VPA's λ comes before all else. The result keeps the scenario as it was asked for.
        var result = new ScenarioResult(scenario, Fit: null, Failure: null);
        if (fitted.Model is VpaSettings { Lambda: null })
        {
            result = result with { LambdaSearch = LambdaSearch.Of(fitted, diagnostics, requests) };
            if (requests.IsWaiting) return null;
            if (result.LambdaSearch.Chosen is not { } lambda) return result with { Failure = result.LambdaSearch.WhyNone() };
            fitted = LambdaSearch.With(fitted, lambda);
        }

        // Then the scenario's fit is settled: its own, or a better one that a jittered start finds.
        var own = new FitUnit(WorkKind.Fit, fitted.Stock, fitted.Model, FitStart.Default);
        (Fit? fit, string? failure) = requests.AskFit(own);
        if (requests.IsWaiting) return null;
        JitterResult? jitter = diagnostics.Jitter > 0 ? Jitter.Of(fitted, diagnostics, fit, requests) : null;
        if (jitter is { ReplacesFit: true, BestStart: { } best } && !requests.IsWaiting)
        {
            (fit, failure) = requests.AskFit(own with { Start = Jitter.StartOf(fitted.Seed, diagnostics, best) });
        }

        bool isSettled = !requests.IsWaiting;
        result = result with { Fit = fit, Failure = failure, Jitter = jitter };
        if (fit is not { Convergence.Converged: true }) return result;

        // A jitter seldom replaces the fit, so the quick diagnostics do not wait for it. They are done again if it does.
        result = WithQuickDiagnostics(result, fitted, fit);
        return isSettled ? WithLongerWork(result, fitted, fit) : null;
    }

    /// <summary>The shortest units come last, so that workers finish together.</summary>
    private ScenarioResult WithQuickDiagnostics(ScenarioResult result, StockModel fitted, Fit fit) => result with
    {
        Retrospective = diagnostics.Retrospective > 0 ? Retrospective.Of(fitted, diagnostics, fit, requests) : null,
        LeaveOneOut = diagnostics.LeaveOneOut ? LeaveOneOut.Of(fitted, fit, requests) : null,
        OneStepAhead = diagnostics.OneStepAhead ? OneStepAhead.Of(fitted, fit, requests) : null,
    };

    private ScenarioResult WithLongerWork(ScenarioResult result, StockModel fitted, Fit fit)
    {
        result = result with
        {
            Stepwise = diagnostics.Stepwise is { } stepwise ? Stepwise.Of(fitted, stepwise, fit, requests) : null,
            Profiles = [.. diagnostics.Profiles.Select(profile => Profile.Of(fitted, fit, profile, requests))],
        };
        if (scenario.Advice is { } advice) result = WithAdvice(result, fitted, advice, fit);
        return result with
        {
            Bootstrap = diagnostics.Bootstrap > 0 ? Bootstrap.Of(fitted, fit, diagnostics.Bootstrap, requests) : null,
            Simulation = scenario.Simulation is { } wanted ? SimulationResult.Of(fitted, wanted, scenario.Advice, fit, requests) : null,
        };
    }

    private ScenarioResult WithAdvice(ScenarioResult result, StockModel fitted, AdviceSettings settings, Fit fit)
    {
        PeelAdvice[] peels =
        [
            .. Enumerable.Range(1, diagnostics.Retrospective)
                .Select(
                    k => PeelAdvice.Of(scenario.Fitted!, diagnostics, settings, scenario.BiologyFillYears, k, StartingRefits, requests)),
        ];
        var adviser = new Adviser(fitted, settings, fit, StartingRefits, requests);
        if (adviser.Advise() is not { } advice) return result;
        return result with
        {
            Advice = advice with { Peels = peels },
            ClosedLoop = scenario.ClosedLoop is { } loop && adviser.Origin is { } origin
                ? ClosedLoopResult.Of(fitted, loop, origin, advice.Projection!.Years, requests)
                : null,
        };
    }

    private IEnumerable<StartingRefit> StartingRefits(StockModel fitted, Fit fit) =>
        scenario.Advice!.Projection!.Future.Start == ProjectionStart.Bootstrap
            ? Bootstrap.Refits(fitted, fit, diagnostics.Bootstrap, requests).Select(refit => new StartingRefit(refit.Parameters))
            : ParametricBootstrap.Refits(fitted, fit, scenario.Simulation!.Bootstrap, requests)
                .Select(refit => fitted.Model.HasRandomEffects
                ? new StartingRefit(refit.Fit.Parameters, refit.Numbers, refit.F)
                : new StartingRefit(refit.Fit.Parameters));
}
