using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Studies;

/// <summary>All that a study found for one scenario.</summary>
/// <param name="Fit">Null if there is none; <paramref name="Failure"/> then says why.</param>
internal sealed record ScenarioResult(Scenario Scenario, Fit? Fit, string? Failure)
{
    public bool Converged => Fit is { Convergence.Converged: true };
}
