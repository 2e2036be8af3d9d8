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
