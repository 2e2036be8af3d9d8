using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What the reader must know of a scenario's diagnostics: above all, what is missing from them and why.</summary>
internal static class DiagnosticWarnings
{
    public static IEnumerable<Warning> Of(ScenarioResult result) =>
        OfRefits(result).Concat(OfLambda(result.LambdaSearch)).Concat(OfBootstrap(result));

    private static IEnumerable<Warning> OfRefits(ScenarioResult result)
    {
        if (result.Jitter is { ReplacesFit: true, Optima: [var best, ..] } jitter)
        {
            string instead = double.IsNaN(jitter.DefaultNll) ? "found no fit" : $"reached {jitter.DefaultNll:F4}";
            yield return new(
                "jitter",
                null,
                $"Jitter start {best.FirstStart + 1} converged at nll {best.Nll:F4}, where the default start {instead}. "
                + "Its optimum is the fit in all these results.",
                "Keep the jitter in this scenario, or simplify the model until it has one optimum.");
        }

        foreach (Warning warning in (result.Retrospective?.Peels ?? []).SelectMany(peel => OfPeel(peel, result.Scenario)))
        {
            yield return warning;
        }

        foreach ((Refit refit, string index) in result.LeaveOneOut?.Zip(result.Scenario.Fitted!.SourceNames()) ?? [])
        {
            if (refit.Converged) continue;
            yield return Attempt.Warn(
                "leave-one-out",
                $"There is no fit without index {index}. {refit.Failure}",
                refit.Diagnosis,
                "The model depends on that index; simplify it to test this.");
        }

        if (result.Stepwise is { Settled: false })
        {
            yield return new("stepwise", null, "AIC was still falling at the last step.", "Run it again from the chosen settings.");
        }

        foreach (string reason in result.LostWork.Where(reason => reason != result.Failure))
        {
            yield return new("lost-work", null, $"Some work was given up on, and counts as failed. {reason}", "Run the study again.");
        }

        if (result.OneStepAhead?.Lost(result.Scenario.Stock) is { Years: [_, ..] years } lost)
        {
            yield return new(
                "one-step-ahead",
                null,
                $"{years.Length} of {lost.Expected} one-step-ahead residuals could not be computed, in {Interval.Around(years)}, "
                + "because the data before them leave some states undetermined. The tests are of the rest.",
                "None is needed for an F break year. Otherwise fix any SD that is near 0 at 0.01 or more in model.fixed.");
        }
    }

    private static IEnumerable<Warning> OfPeel(Peel peel, Scenario scenario)
    {
        if (!peel.Refit.Converged)
        {
            yield return Attempt.Warn(
                "peel",
                $"The peel to {peel.LastCatchYear} is left out of rho. {peel.Refit.Failure}",
                peel.Refit.Diagnosis,
                "Simplify the model, or ask for fewer peels.");
        }

        foreach (int k in peel.DroppedIndices)
        {
            string problem = $"The peel to {peel.LastCatchYear} drops index {scenario.IndexNames[k]}, which has fewer than "
                + $"{Retrospective.FewestIndexPoints} points left.";
            yield return new("peel", null, problem, "None is needed.");
        }
    }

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

        if (bootstrap.OffCentre("bootstrap", "bootstrap", result.Scenario.Stock, result.Fit!) is { } warning) yield return warning;
    }
}
