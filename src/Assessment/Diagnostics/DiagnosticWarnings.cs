using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>What the reader must know of a scenario's diagnostics: above all, what is missing from them and why.</summary>
internal static class DiagnosticWarnings
{
    public static IEnumerable<Warning> Of(ScenarioResult result)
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

        foreach ((Refit refit, string index) in (result.LeaveOneOut ?? []).Zip(result.Scenario.SurveyNames()))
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
                $"{years.Length} of {lost.Expected} one-step-ahead residuals could not be computed, in {Stocks.Interval.Around(years)}, "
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
}
