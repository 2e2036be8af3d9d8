using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// What work a scenario needs, and what its outcomes add up to. That depends on the outcomes alone, so it can be replayed at any time.
/// </summary>
internal sealed class Planner(Scenario scenario, Func<WorkUnit, Outcome?> outcomeOf)
{
    private readonly OutcomeRequests requests = new(outcomeOf);
    private readonly DiagnosticSettings diagnostics = scenario.Diagnostics;
    private Adviser? adviser;

    /// <summary>
    /// Asks for the outcome of every unit that can be named from the outcomes so far. The units for which the answer is null are the
    /// ones that are ready to run. Returns the result once no answer is null.
    /// </summary>
    public ScenarioResult? Advance()
    {
        requests.BeginPass();
        ScenarioResult? result = scenario.Model switch
        {
            SynthesisSettings imported => Project(imported),
            FinishedVpa finished => Project(finished),
            _ => Assess(scenario.Fitted!),
        };
        return result is null || requests.IsWaiting ? null : result with { LostWork = requests.Lost };
    }

    private ScenarioResult Project(SynthesisSettings imported) => new(scenario, imported.History.Fit, Failure: null)
    {
        Advice = SynthesisAdvice.Of(scenario.Stock, imported, scenario.Advice!, scenario.Seed, requests),
    };

    private ScenarioResult Project(FinishedVpa finished)
    {
        Fit fit = finished.AsFit(scenario.Stock);
        adviser ??= scenario.Advice is { } advice ? new(scenario.Stock, finished, scenario.Seed, advice, fit, () => [], requests) : null;
        return new(scenario, fit, Failure: null) { Advice = If(adviser is not null, "advice", () => adviser!.Advise()) };
    }

    private ScenarioResult? Assess(StockModel stated)
    {
        (ScenarioResult result, StockModel fitted, int? betterStart) = Settle(stated);
        bool isSettled = !requests.IsWaiting;
        if (result.Fit is not { Convergence.Converged: true } fit) return result;

        // A jitter seldom replaces the fit, so the quick diagnostics do not wait for it. They are done again if it does.
        result = WithQuickDiagnostics(result, fitted, fit, ofFit: $"{betterStart}");
        return isSettled ? WithLongerWork(result, fitted, fit) : null;
    }

    /// <summary>
    /// Of a member of another scenario's reference set. Its units are those that it asks for itself, and so are run once.
    /// </summary>
    private Arena? ArenaAlone()
    {
        (ScenarioResult result, StockModel fitted, _) = Settle(scenario.Fitted!);
        if (requests.IsWaiting || result.Fit is not { Convergence.Converged: true } fit) return null;
        adviser = new Adviser(fitted, scenario.Advice!, fit, StartingRefits, requests);
        adviser.Advise(projects: false);
        return adviser.Origin is null ? null : ArenaAt(fitted, adviser.Origin);
    }

    private Arena? ArenaAt(StockModel fitted, AssessedOrigin origin) =>
        Arena.Of(scenario.Name, fitted, scenario.ClosedLoop!, origin, scenario.Advice!, requests);

    private ClosedLoopResult ClosedLoopOf(StockModel fitted, AssessedOrigin origin, Interval years)
    {
        (string, Arena?)[] set =
        [
            .. scenario.ReferenceSet.Select(member =>
                (member.Name, requests.Once($"arena {member.Name}", () => new Planner(member, requests.Ask<Outcome>).ArenaAlone()))),
        ];
        return ArenaAt(fitted, origin) is { } own
            ? ClosedLoopResult.Of(own, set, requests) : ClosedLoopResult.Lost(scenario.ClosedLoop!, years);
    }

    /// <summary>The fit, the model that it is of, and any jittered start that found it.</summary>
    private (ScenarioResult Result, StockModel Fitted, int? BetterStart) Settle(StockModel fitted)
    {
        // A VPA's λ comes before all else. The result keeps the scenario as it was asked for.
        var result = new ScenarioResult(scenario, Fit: null, Failure: null);
        if (fitted.Model is VpaSettings { Lambda: null })
        {
            result = result with { LambdaSearch = requests.Once("lambda", () => LambdaSearch.Of(fitted, diagnostics, requests)) };
            if (requests.IsWaiting) return (result, fitted, null);
            if (result.LambdaSearch.Chosen is not { } lambda)
            {
                return (result with { Failure = result.LambdaSearch.WhyNone() }, fitted, null);
            }
            fitted = LambdaSearch.With(fitted, lambda);
        }

        // Then the scenario's fit is settled: its own, or a better one that a jittered start finds.
        var own = new FitUnit(WorkKind.Fit, fitted.Stock, fitted.Model, FitStart.Default);
        (Fit? fit, string? failure) = requests.Once("fit", () => requests.AskFit(own));
        if (requests.IsWaiting) return (result, fitted, null);
        JitterResult? jitter = diagnostics.Jitter > 0 ? requests.Once("jitter", () => Jitter.Of(fitted, diagnostics, fit, requests)) : null;
        int? betterStart = jitter is { ReplacesFit: true } && !requests.IsWaiting ? jitter.BestStart : null;
        if (betterStart is { } best)
        {
            FitUnit better = own with { Start = Jitter.StartOf(fitted.Seed, diagnostics, best) };
            (fit, failure) = requests.Once("better fit", () => requests.AskFit(better));
        }

        return (result with { Fit = fit, Failure = failure, Jitter = jitter }, fitted, betterStart);
    }

    /// <summary>The shortest units come last, so that workers finish together.</summary>
    /// <param name="ofFit">Tells this fit from any that it replaces.</param>
    private ScenarioResult WithQuickDiagnostics(ScenarioResult result, StockModel fitted, Fit fit, string ofFit) => result with
    {
        Retrospective = If(diagnostics.Retrospective > 0, $"peels {ofFit}", () => Retrospective.Of(fitted, diagnostics, fit, requests)),
        LeaveOneOut = If(diagnostics.LeaveOneOut, $"leave one out {ofFit}", () => LeaveOneOut.Of(fitted, fit, requests)),
        OneStepAhead = If(diagnostics.OneStepAhead, $"one step ahead {ofFit}", () => OneStepAhead.Of(fitted, fit, requests)),
    };

    private ScenarioResult WithLongerWork(ScenarioResult result, StockModel fitted, Fit fit)
    {
        result = result with
        {
            Stepwise = If(diagnostics.Stepwise is not null, "stepwise", () => Stepwise.Of(fitted, diagnostics.Stepwise!, fit, requests)),
            Profiles =
                requests.Once("profiles", () => Array.ConvertAll(diagnostics.Profiles, one => Profile.Of(fitted, fit, one, requests))),
        };
        if (scenario.Advice is { } advice) result = WithAdvice(result, fitted, advice, fit);
        return result with
        {
            Forecast = If(scenario.Forecast is not null, "forecast", () => ForecastUnit.Ask(fitted, fit, scenario.Forecast!, requests)),
            Bootstrap = If(diagnostics.Bootstrap > 0, "bootstrap", () => Bootstrap.Of(fitted, fit, diagnostics.Bootstrap, requests)),
            Simulation = If(
                scenario.Simulation is not null,
                "simulation",
                () => SimulationResult.Of(fitted, scenario.Simulation!, scenario.Advice, fit, requests)),
        };
    }

    private ScenarioResult WithAdvice(ScenarioResult result, StockModel fitted, AdviceSettings settings, Fit fit)
    {
        AdviceSettings? full = settings.Projection is { ShowsFull: true } ? settings.WithFullUncertainty(fitted.Stock) : null;
        PeelAdvice[] peels = [.. Enumerable.Range(1, diagnostics.Retrospective).Select(k => requests.Once($"advice {k}", () => Peel(k)))];
        result = result with
        {
            Backtest = BacktestOf("backtest", settings, fitted, fit),
            FullBacktest = full is null ? null : BacktestOf("full backtest", full, fitted, fit),
        };
        adviser ??= new Adviser(fitted, settings, fit, StartingRefits, requests);
        AdviceResult? beside =
            If(full is not null, "full advice", () => new Adviser(fitted, full!, fit, StartingRefits, requests).Advise());
        if (requests.Once("advice", () => adviser.Advise()) is not { } advice) return result;
        return result with
        {
            Advice = advice with
            {
                Peels = peels,
                Full = beside is { Projection: { } projection } ? new(projection, beside.Assumptions!, beside.LargestCatch) : null,
                Intervals = If(adviser.Origin is { Future.IsFull: true }, "intervals", Intervals) ?? [],
            },
            ClosedLoop = If(
                scenario.ClosedLoop is not null && adviser.Origin is not null,
                "closed loop",
                () => ClosedLoopOf(fitted, adviser.Origin!, advice.Projection!.Years)),
        };

        PeelAdvice Peel(int k) => PeelAdvice.Of(Earlier(settings, k), StartingRefits, requests);

        PointInterval[] Intervals() =>
            IntervalsUnit.Ask(adviser.Origin!, fitted.Seed, settings.Projection!.Replicates, settings.Reference.SprTargets, requests);
    }

    /// <summary>A dated shift is an assumption about the real future, which no past forecast had.</summary>
    private Backtest? BacktestOf(string name, AdviceSettings settings, StockModel fitted, Fit fit)
    {
        if (diagnostics.Backtest == 0 || settings.Projection is not { } projection) return null;
        AdviceSettings unshifted = settings with { Projection = projection with { Future = projection.Future with { Shifts = [] } } };
        return new([.. Enumerable.Range(1, diagnostics.Backtest).Select(k => requests.Once($"{name} {k}", () => Peel(k)))]);

        BacktestPeel Peel(int k) => Backtest.PeelOf(Earlier(unshifted, k), fitted, fit, StartingRefits, requests);
    }

    private EarlierFit Earlier(AdviceSettings settings, int k) =>
        EarlierFit.Of(scenario.Fitted!, diagnostics, settings, scenario.BiologyFillYears, k, requests);

    private T? If<T>(bool isWanted, string name, Func<T?> ask)
        where T : class => isWanted ? requests.Once(name, ask) : null;

    private IEnumerable<StartingRefit> StartingRefits(StockModel fitted, Fit fit) =>
        scenario.Advice!.Projection!.Future.Start == ProjectionStart.Bootstrap
            ? Bootstrap.Refits(fitted, fit, diagnostics.Bootstrap, requests).Select(refit => new StartingRefit(refit.Parameters))
            : ParametricBootstrap.Refits(fitted, fit, scenario.Simulation!.Bootstrap, requests)
                .Select(refit => fitted.Model.HasRandomEffects
                ? new StartingRefit(refit.Fit.Parameters, refit.Numbers, refit.F) { Further = refit.Further }
                : new StartingRefit(refit.Fit.Parameters));
}
