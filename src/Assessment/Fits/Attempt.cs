using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A refit that converged, or else why there is none.</summary>
/// <param name="Diagnosis">What a scenario's own fit would be told if it ended so, the likeliest cause first.</param>
internal sealed record Attempt(Fit? Fit, string? Failure, Warning[] Diagnosis)
{
    /// <summary>
    /// These can stand beside a fit that converged, so any other kind of warning is a likelier cause. The mildest is last.
    /// </summary>
    private static readonly string[] MildKinds =
        ["boundary", "zero-catch", "plus-group", "selectivity", "hockey-stick", "poorly-determined"];

    public static Attempt Of(Fit fit, StockModel fitted)
    {
        if (fit.Convergence.Converged) return new Attempt(fit, Failure: null, []);
        Warning[] diagnosis = [.. FitWarnings.Of(fitted, fit).OrderBy(w => Array.IndexOf(MildKinds, w.Kind))];
        return new Attempt(Fit: null, $"The fit did not converge. {diagnosis.FirstOrDefault()?.Problem}".TrimEnd(), diagnosis);
    }

    /// <summary>The warning on a failed refit, with the parameter and the cure of its likeliest cause.</summary>
    /// <param name="usualCure">For a failure without a diagnosis.</param>
    public static Warning Warn(string kind, string problem, Warning[] diagnosis, string usualCure) =>
        new(kind, diagnosis.FirstOrDefault()?.Parameter, problem, diagnosis.FirstOrDefault()?.Cure ?? usualCure);
}
