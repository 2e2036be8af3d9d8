using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>What the reader must know of a VPA's fit, of the choice of λ and of the bootstrap.</summary>
internal static class VpaWarnings
{
    public static IEnumerable<Warning> Of(ScenarioResult result) =>
        OfExactFits(result).Concat(OfLambda(result.LambdaSearch)).Concat(OfBootstrap(result));

    private static IEnumerable<Warning> OfExactFits(ScenarioResult result) =>
        from p in result is { Scenario.Model: VpaSettings, Fit: { Convergence.Converged: false } fit } ? fit.Parameters : []
        where p is { Parameter.Kind: ParameterKind.IndexSd, Status: ParameterStatus.AtLowerBoundary }
        let name = result.Scenario.NameOf(p.Parameter)
        select new Warning(
            "exact-fit",
            name,
            $"Index {result.Scenario.SdGroupNames[p.Parameter.Position]} is fitted exactly, so {name} is 0 and the others have no say.",
            $"Give the index the sd_group of another, or fix it, as in model.fixed = {{ \"{name}\" = 0.2 }}.");

    private static IEnumerable<Warning> OfLambda(LambdaSearch? search)
    {
        if (search?.ChosenTrial is not { } chosen) yield break;
        if (search.IsOnEdge)
        {
            yield return new(
                "lambda",
                null,
                $"The chosen λ, {chosen.Lambda}, lies on the edge of those that can be used. Its rho of mean F is {chosen.RhoOfMeanF:F3}.",
                chosen.Lambda == 0
                    ? "None is needed: no penalty lessens the retrospective bias."
                    : "The bias may have another cause; look at the powers and at each index.");
        }

        foreach (FailedRefit peel in chosen.Failures)
        {
            string problem = $"No λ had all {search.Peels} peels, so λ was chosen without the peel to {peel.LastCatchYear}. {peel.Failure}";
            yield return Attempt.Warn("lambda", problem, peel.Diagnosis, "Simplify the indices, or set model.lambda to a number.");
        }
    }

    private static IEnumerable<Warning> OfBootstrap(ScenarioResult result)
    {
        if (result.Bootstrap is not { } bootstrap) yield break;
        if (bootstrap.Converged < bootstrap.Replicates)
        {
            yield return new(
                "bootstrap",
                null,
                $"{bootstrap.Replicates - bootstrap.Converged} of {bootstrap.Replicates} bootstrap refits did not converge, and are left "
                    + "out.",
                "Read its intervals, and any projection that starts from it, as too narrow. A larger λ steadies the refits.");
        }

        if (bootstrap.OffCentre("bootstrap", "bootstrap", result) is { } warning) yield return warning;
    }
}
