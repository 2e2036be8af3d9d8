using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>What the reader must know of the choice of λ and of the bootstrap.</summary>
internal static class VpaWarnings
{
    public static IEnumerable<Warning> Of(ScenarioResult result)
    {
        if (result.LambdaSearch is { IsOnEdge: true } search)
        {
            LambdaTrial chosen = search.Trials.First(trial => trial.Lambda == search.Chosen);
            yield return new(
                "lambda",
                null,
                $"The chosen λ, {chosen.Lambda}, lies on the edge of those that can be used. Its rho of mean F is {chosen.RhoOfMeanF:F3}.",
                chosen.Lambda == 0
                    ? "None is needed: no penalty lessens the retrospective bias."
                    : "The bias may have another cause; look at the powers and at each index.");
        }

        if (result.Bootstrap is { } bootstrap && bootstrap.Converged < bootstrap.Replicates)
        {
            yield return new(
                "bootstrap",
                null,
                $"{bootstrap.Replicates - bootstrap.Converged} of {bootstrap.Replicates} bootstrap refits did not converge, and are left "
                    + "out.",
                "Read its intervals, and any projection that starts from it, as too narrow. A larger λ steadies the refits.");
        }
    }
}
