using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>What a reader of a simulation should know: above all, which fits are missing from it.</summary>
internal static class SimulationWarnings
{
    private const string Simplify = "Simplify the model, or fix the parameters that its data barely determine.";

    public static IEnumerable<Warning> Of(ScenarioResult result)
    {
        foreach (CrossTest test in result.Simulation?.Tests.Where(test => test.Converged < test.Replicates) ?? [])
        {
            yield return new(
                "simulation",
                null,
                $"{test.Replicates - test.Converged} of {test.Replicates} fits of {test.Estimator} to pseudo-data failed. "
                + $"Its bias and coverage are those of the rest. {test.Failure}".TrimEnd(),
                Simplify);
        }

        if (result.Simulation?.Bootstrap is { } bootstrap && bootstrap.Converged < bootstrap.Replicates)
        {
            yield return new(
                "simulation",
                null,
                $"{bootstrap.Replicates - bootstrap.Converged} of {bootstrap.Replicates} refits of the parametric bootstrap failed. "
                + "Its intervals and starting states are those of the rest.",
                Simplify);
        }

        if (result.Simulation?.Bootstrap?.Series[(int)SeriesKind.Ssb].Median is { } medians
            && result.Scenario.Stock is var stock
            && medians[stock.LastCatchYear - stock.Years.First] / result.Fit!.TerminalSsb(stock) is (< 0.9 or > 1.1) and var ratio)
        {
            yield return new(
                "simulation",
                null,
                $"The parametric bootstrap's median SSB in {stock.LastCatchYear} is {ratio:F2} times the fit's, so its intervals are off "
                    + "centre.",
                "Quote the fit's own intervals. A projection from the refits centres them on the fit.");
        }

        foreach (ProcedureResult procedure in result.ClosedLoop?.Procedures ?? [])
        {
            if (procedure.Failure is { } failure)
            {
                yield return new("closed-loop", null, $"Procedure {procedure.Name} has no results. {failure}", "Change or remove it.");
            }
            else if (procedure.FailedAssessments > 0)
            {
                yield return new(
                    "closed-loop",
                    null,
                    $"{procedure.FailedAssessments} of {procedure.Assessments} assessments failed under procedure {procedure.Name}. "
                    + "Its fallback set those catches.",
                    "Check that the fallback is what managers would do, or assess with a simpler model.");
            }
        }
    }
}
