using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Why an assessment of simulated data gave nothing. A work unit knows no names, so it keeps the evidence for later.</summary>
/// <param name="Unconverged">The fit, if there was one and it did not converge.</param>
/// <param name="Reason">Otherwise, what went wrong.</param>
internal sealed record FailedFit(Fit? Unconverged, string? Reason)
{
    public static FailedFit Because(string reason) => new(null, reason);

    /// <summary>The commonest cause among some failures, as a scenario's own fit would be told it. Null if there are none.</summary>
    public static Attempt? Commonest(IEnumerable<FailedFit?> failures, StockModel estimation) => failures.OfType<FailedFit>()
        .Select(failed => failed.Unconverged is { } fit ? Attempt.Of(fit, estimation) : new Attempt(Fit: null, failed.Reason, []))
        .GroupBy(attempt => attempt.Diagnosis is [var cause, ..] ? (cause.Kind, cause.Parameter) : ("", attempt.Failure))
        .MaxBy(alike => alike.Count())
        ?.First();
}
