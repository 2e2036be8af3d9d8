using System.Text.Json.Serialization;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What a unit is for, and so which grain runs it. Messages carry the numbers: add new kinds at the end.</summary>
internal enum WorkKind
{
    Fit,
    Jitter,
    Peel,
    LeaveOneOut,
    OneStepAhead,
    Profile,
    Stepwise,
    ReferencePoints,
    Projection,
    Lambda,
    Bootstrap,
    Simulation,
    ClosedLoop,
}

/// <summary>A piece of work whose outcome is a pure function of its fields. It holds no names and no line numbers.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "unit")]
[JsonDerivedType(typeof(FitUnit), "fit")]
[JsonDerivedType(typeof(SummaryUnit), "summary")]
[JsonDerivedType(typeof(OneStepUnit), "one-step")]
[JsonDerivedType(typeof(ReferenceUnit), "reference-points")]
[JsonDerivedType(typeof(ProjectionUnit), "projection")]
[JsonDerivedType(typeof(BootstrapUnit), "bootstrap")]
[JsonDerivedType(typeof(SynthesisUnit), "synthesis")]
[JsonDerivedType(typeof(SimulationUnit), "simulation")]
[JsonDerivedType(typeof(ParametricUnit), "parametric-bootstrap")]
[JsonDerivedType(typeof(ClosedLoopUnit), "closed-loop")]
[JsonDerivedType(typeof(TruePointsUnit), "true-points")]
internal abstract record WorkUnit(WorkKind Kind)
{
    /// <summary>How many fits it stands for, in reports of speed.</summary>
    public abstract int Fits { get; }

    /// <summary>Does the work. A fit that fails is an outcome; only cancellation and faults are exceptions.</summary>
    public abstract Outcome Run(CancellationToken cancellation);
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "outcome")]
[JsonDerivedType(typeof(FitOutcome), "fit")]
[JsonDerivedType(typeof(SummaryOutcome), "summary")]
[JsonDerivedType(typeof(OneStepOutcome), "one-step")]
[JsonDerivedType(typeof(ReferenceOutcome), "reference-points")]
[JsonDerivedType(typeof(ProjectionOutcome), "projection")]
[JsonDerivedType(typeof(BootstrapOutcome), "bootstrap")]
[JsonDerivedType(typeof(SynthesisOutcome), "synthesis")]
[JsonDerivedType(typeof(SimulationOutcome), "simulation")]
[JsonDerivedType(typeof(ParametricOutcome), "parametric-bootstrap")]
[JsonDerivedType(typeof(ClosedLoopOutcome), "closed-loop")]
[JsonDerivedType(typeof(TruePointsOutcome), "true-points")]
internal abstract record Outcome;

/// <summary>
/// Stands in for the outcome of a unit that kept throwing or hanging. The codec does not know it, so it cannot be stored as one.
/// </summary>
internal sealed record GaveUp(string Reason) : Outcome;

/// <summary>One fit, kept whole.</summary>
internal sealed record FitUnit(WorkKind Kind, Stock Stock, ModelSettings Model, FitStart Start) : WorkUnit(Kind)
{
    public override int Fits => 1;

    public override Outcome Run(CancellationToken cancellation) => new FitOutcome(Model.FitTo(Stock, Start, cancellation));
}

/// <param name="Fit">Null if the likelihood could not be evaluated at any start.</param>
internal sealed record FitOutcome(Fit? Fit) : Outcome;

/// <summary>A fit from each of some starts, of which only a few numbers are kept.</summary>
internal sealed record SummaryUnit(WorkKind Kind, Stock Stock, ModelSettings Model, FitStart[] Starts) : WorkUnit(Kind)
{
    public KnownOptimum? Known { get; init; }

    public override int Fits => Starts.Length;

    public override Outcome Run(CancellationToken cancellation) => new SummaryOutcome([.. Starts.Select(start =>
    {
        if (Known is not null && start.Scatter is { } scatter && Model.DescendTo(Stock, scatter, Known, cancellation) is { } nll)
        {
            return new FitSummary(nll, Known.Aic, Known.TerminalSsb, null);
        }

        if (Model.FitTo(Stock, start, cancellation) is not { Convergence.Converged: true } fit) return null;
        using IHeldLikelihood? held = Kind == WorkKind.Profile ? Model.HoldAt(Stock, fit.Estimates(), cancellation) : null;
        return new FitSummary(fit.Objective, fit.Aic, fit.TerminalSsb(Stock), held?.Parts());
    })]);
}

/// <param name="Summaries">Null for a fit that did not converge.</param>
internal sealed record SummaryOutcome(FitSummary?[] Summaries) : Outcome;

/// <param name="Nll">For a VPA, the penalised objective.</param>
/// <param name="TerminalSsb">In the last year with catch.</param>
/// <param name="Parts">Only for a profile.</param>
internal sealed record FitSummary(double Nll, double Aic, double TerminalSsb, DensityParts? Parts);
