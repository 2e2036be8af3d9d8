using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// All that a study found for one scenario. A diagnostic, or the advice, is null if it was not asked for, or if the fit did not converge.
/// </summary>
/// <param name="Fit">Null if there is none; <paramref name="Failure"/> then says why.</param>
internal sealed record ScenarioResult(Scenario Scenario, Fit? Fit, string? Failure)
{
    public bool Converged => Fit is { Convergence.Converged: true };

    public JitterResult? Jitter { get; init; }

    public RetrospectiveResult? Retrospective { get; init; }

    /// <summary>In the order of the indices.</summary>
    public Refit[]? LeaveOneOut { get; init; }

    public OneStepResult? OneStepAhead { get; init; }

    public ProfileResult[] Profiles { get; init; } = [];

    public StepwiseResult? Stepwise { get; init; }

    public LambdaSearch? LambdaSearch { get; init; }

    public Bootstrap? Bootstrap { get; init; }

    public AdviceResult? Advice { get; init; }

    /// <summary>For each option of the short-term forecast.</summary>
    public ForecastOutcome[]? Forecast { get; init; }

    public Backtest? Backtest { get; init; }

    /// <summary>That of the full uncertainty which is shown beside the study's own.</summary>
    public Backtest? FullBacktest { get; init; }

    public SimulationResult? Simulation { get; init; }

    public ClosedLoopResult? ClosedLoop { get; init; }

    /// <summary>Why any of the scenario's units were given up on.</summary>
    public string[] LostWork { get; init; } = [];

    /// <summary>They are worked out when wanted, not stored.</summary>
    public Residuals? Residuals() =>
        Fit is not null && Scenario is { Diagnostics.Residuals: true, Model: FittableModel model }
            ? model.ResidualsOf(Scenario.Stock, Fit.Estimates())
            : null;

    /// <summary>A fit that is missing because its work was lost says nothing of the data.</summary>
    public IEnumerable<Warning> Warnings() =>
    [
        .. Scenario.Fitted is { } fitted && (Fit is not null || LostWork is []) ? FitWarnings.Of(fitted, Fit) : [],
        .. Scenario.Model is FinishedVpa finished ? FinishedVpaWarnings.Of(Scenario.Stock, finished) : [],
        .. DiagnosticWarnings.Of(this),
        .. AdviceWarnings.Of(this),
        .. AdviceWarnings.OfForecast(this),
        .. SimulationWarnings.Of(this),
    ];
}
