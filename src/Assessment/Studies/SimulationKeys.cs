using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[simulation]</c>.</summary>
internal static class SimulationKeys
{
    public static readonly StudyKey Section = new("simulation", Form.Off, "Self-tests, cross-tests and the parametric bootstrap.");

    public static readonly StudyKey Replicates = new(
        "simulation.replicates",
        Form.Count(Limits.SimulationReplicates),
        "The number of sets of pseudo-data to fit.",
        s => s.Simulation?.Replicates)
    { Default = 100 };

    public static readonly StudyKey EstimateWith = new(
        "simulation.estimate_with",
        Form.Text | Form.ListOf(Form.Text, Limits.Estimators),
        "The scenarios whose models are fitted to each set.",
        s => s.Simulation?.EstimateWith.Select(other => other.Name).ToArray());

    public static readonly StudyKey ProcessError = new(
        "simulation.process_error",
        Form.Flag | Form.Words("numbers"),
        "Whether the true stock has fresh process error.",
        s => s.Simulation?.ProcessError is not { } error ? null : error == Simulation.ProcessError.Numbers ? "numbers" : error > 0)
    { Default = false };

    public static readonly StudyKey Export = new(
        "simulation.export",
        Form.Count(Limits.ExportsInStudy),
        "How many of the first sets to write as tables.",
        s => s.Simulation?.Export)
    {
        Default = 0,
        Cure = $"A study can export {Limits.ExportsInStudy} sets, shared among its scenarios.",
    };

    public static readonly StudyKey Bootstrap = new(
        "simulation.bootstrap",
        Form.Count(Limits.ParametricRefits),
        "The number of refits of the parametric bootstrap.",
        s => s.Simulation?.Bootstrap)
    { Default = 0 };
}

/// <summary>The keys of <c>[closed_loop]</c>.</summary>
internal static class LoopKeys
{
    public static readonly StudyKey Section = new("closed_loop", Form.Off, "A management strategy evaluation.");

    public static readonly StudyKey Replicates = new(
        "closed_loop.replicates",
        Form.Count(Limits.SimulationReplicates),
        "The number of replicates. Write 0 for one path without random error.",
        s => s.ClosedLoop?.Replicates)
    { Default = 100 };

    public static readonly StudyKey RiskLevel = new(
        "closed_loop.risk_level", PolicyKeys.OfSsb, "The SSB below which a year counts as a risk.", s => s.ClosedLoop?.RiskLevel)
    { Default = Amount.LowestSsb };

    public static readonly StudyKey ImplementationSd = new(
        "closed_loop.implementation_sd", Form.Number(0, 2), "It is the SD of log(catch / advice).", s => s.ClosedLoop?.Implementation.Sd)
    { Default = 0.0 };

    public static readonly StudyKey MaxF = new(
        "closed_loop.max_f", Form.Number(0.01, 100), "It is the largest F at any age, per year.", s => s.ClosedLoop?.Implementation.MaxF)
    { Default = 5.0 };

    public static readonly StudyKey Procedure = new("closed_loop.procedure.NAME", Form.Off, "A way to turn data into a catch.");

    public static readonly StudyKey[] Rule =
    [
        OfRule(PolicyKeys.F with { Form = PolicyKeys.OfF }, policy => policy.Steps[0].Amount),
        OfRule(PolicyKeys.Limit, policy => policy.Rule?.Limit),
        OfRule(PolicyKeys.Target, policy => policy.Rule?.Target), OfRule(PolicyKeys.Interval, policy => policy.Rule?.Interval),
        OfRule(PolicyKeys.MaxChange, policy => policy.Rule?.MaxChange),
    ];

    public static readonly StudyKey Assessment = new(
        "closed_loop.procedure.NAME.assessment",
        Form.Text | Form.Flag,
        "The scenario whose model is refitted, or false for perfect knowledge.",
        Each(named => named.Assessor?.Name ?? (object)false));

    public static readonly StudyKey Lag = new(
        "closed_loop.procedure.NAME.lag",
        Form.Whole(1, 5),
        "With lag = 2, the catch of 2030 is set from the data up to 2028.",
        Each(named => named.Assessor is null ? null : named.Procedure.Lag))
    { Default = 2 };

    public static readonly StudyKey Fallback = new(
        "closed_loop.procedure.NAME.fallback",
        Form.Number(0, 2),
        "It is the multiple of last year's advice when an assessment fails: 0 closes the fishery.",
        Each(named => named.Assessor is null ? null : named.Procedure.Fallback))
    { Default = 1.0 };

    private static Func<Scenario, object?> Each(Func<NamedProcedure, object?> valueOf) =>
        scenario => scenario.ClosedLoop?.Procedures.Select(named => new NamedValue(named.Name, valueOf(named)));

    private static StudyKey OfRule(StudyKey ofPolicy, Func<Policy, object?> valueOf) =>
        ofPolicy with { Path = $"{Procedure.Path}.{ofPolicy.Name}", ValueIn = Each(named => valueOf(named.Procedure.Policy)) };
}
