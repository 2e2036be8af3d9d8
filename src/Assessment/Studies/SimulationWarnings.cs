using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>What a reader of a simulation should know: above all, which fits are missing from it.</summary>
internal static class SimulationWarnings
{
    private const string Simplify = "Simplify the model, or fix the parameters that its data barely determine.";

    public static IEnumerable<Warning> Of(ScenarioResult result) =>
    [
        .. result.Simulation is { } simulation ? OfFits(simulation, result).Concat(OfTruth(simulation, result.Scenario)) : [],
        .. result.ClosedLoop?.Procedures.SelectMany(procedure => Of(procedure, result.Scenario.ClosedLoop!)) ?? [],
    ];

    private static IEnumerable<Warning> OfFits(SimulationResult simulation, ScenarioResult result)
    {
        foreach (CrossTest test in simulation.Tests.Where(test => test.Converged < test.Replicates))
        {
            string problem = $"{test.Replicates - test.Converged} of {test.Replicates} fits of {test.Estimator} to pseudo-data failed. "
                + $"Its bias and coverage are those of the rest. {test.Failure ?? Usually(test.UsualFailure)}";
            yield return Attempt.Warn("simulation", problem.TrimEnd(), test.UsualFailure?.Diagnosis ?? [], Simplify);
        }

        if (simulation.Bootstrap is not { } bootstrap) yield break;
        if (bootstrap.Converged < bootstrap.Replicates)
        {
            yield return new(
                "simulation",
                null,
                $"{bootstrap.Replicates - bootstrap.Converged} of {bootstrap.Replicates} refits of the parametric bootstrap failed. "
                + "Its intervals and starting states are those of the rest.",
                Simplify);
        }

        if (bootstrap.OffCentre("simulation", "parametric bootstrap", result.Scenario.Stock, result.Fit!) is { } warning)
        {
            yield return warning;
        }
    }

    /// <summary>Every test of a scenario meets the same true stocks, and the first of them are exported.</summary>
    private static IEnumerable<Warning> OfTruth(SimulationResult simulation, Scenario scenario)
    {
        (int diedOut, int stocks) = simulation.Tests.Select(test => (test.DiedOut, test.Replicates))
            .Append((simulation.ExportedDiedOut, simulation.Exported.Length)).Max();
        if (diedOut > 0)
        {
            yield return new(
                "extinction",
                null,
                $"{diedOut} of {stocks} simulated stocks died out: their SSB in {scenario.Stock.LastCatchYear} is below 1% of the lowest "
                + "that was fitted. Bias, coverage and exported data include them, and so say little of a stock like the real one.",
                scenario.Simulation!.ProcessError == ProcessError.NumbersAndF
                    ? "Set simulation.process_error = \"numbers\", which keeps the fitted F."
                    : "Set simulation.process_error = false, which keeps the fitted stock.");
        }

        if (simulation.Tests.Select(test => test.WhyNoCurvePoints).FirstOrDefault(why => why is not null) is { } reason)
        {
            yield return new("simulation", null, reason, "To test them, give the operating scenario a curve in model.recruitment.");
        }
    }

    private static IEnumerable<Warning> Of(ProcedureResult procedure, ClosedLoopSettings settings)
    {
        if (procedure.Failure is { } failure)
        {
            yield return new("closed-loop", null, $"Procedure {procedure.Name} has no results. {failure}", "Change or remove it.");
        }

        NamedProcedure asked = settings.Procedures.First(named => named.Name == procedure.Name);
        TuningGoal? goal = asked.Goal;
        RuleValue[]? best = procedure.Tuning is { Confirmations: [.., var last] } ? last.Values
            : goal is null && procedure.Grid?.Best(TuningGoal.Usual) is { } cell ? asked.Cells().ElementAt(cell)
            : null;
        if (best is not null && asked.AxesEndingAt(best) is [_, ..] axes)
        {
            yield return new(
                "tuning",
                null,
                $"The best cell of procedure {procedure.Name} is at the edge of its grid in {string.Join(" and ", axes)}, "
                    + "so a better one may lie beyond.",
                "Widen the grid, unless its edge is a limit that you mean to keep. Only the new cells are computed.");
        }

        if (procedure.Tuning is { Confirmations: [.., { Performance.RiskMax.Mean: var risk }] } tuning && goal is not null)
        {
            double doubt = 2 * goal.ErrorOf(settings.Replicates);
            if (!tuning.IsMet)
            {
                yield return new(
                    "tuning",
                    null,
                    $"Procedure {procedure.Name} misses its target: on fresh random numbers its risk_max is {risk:g3}, and not "
                        + $"{goal.RiskMax}.",
                    "Do not adopt it as tuned. Raise tune.replicates and closed_loop.pilot, or tune to a lower risk.");
            }
            else if (doubt > goal.RiskMax / 2)
            {
                yield return new(
                    "tuning",
                    null,
                    $"The {settings.Replicates} replicates that confirm procedure {procedure.Name} cannot tell a risk of {goal.RiskMax} "
                        + "from one of "
                        + $"{goal.RiskMax + doubt:g2}.",
                    $"Raise closed_loop.replicates to {Math.Ceiling(16 * (1 - goal.RiskMax) / goal.RiskMax)} or more.");
            }
        }

        if (procedure.ShortCut is not null && asked.IsShortCut)
        {
            yield return new(
                "short-cut",
                null,
                $"Procedure {procedure.Name} has a short cut for its assessment. Its errors do not follow the stock, as real ones do, so "
                    + "its risks may be too low.",
                "Run the chosen rule without short_cut before adopting it.");
        }

        if (procedure.FailedAssessments > 0)
        {
            string problem = $"{procedure.FailedAssessments} of {procedure.Assessments} assessments failed under procedure "
                + $"{procedure.Name}. Its fallback set those catches. {Usually(procedure.UsualFailure)}";
            yield return Attempt.Warn(
                "closed-loop",
                problem.TrimEnd(),
                procedure.UsualFailure?.Diagnosis ?? [],
                "Check that the fallback is what managers would do, or change the rule or the model.");
        }

        if (procedure.WithoutOwnPoints > 0)
        {
            yield return new(
                "own-points",
                null,
                $"Under procedure {procedure.Name}, {procedure.WithoutOwnPoints} of {settings.Replicates} replicates lack a true reference "
                + "point that the fit has. Those without an MSY are left out of the Kobe measures, and a missing risk level "
                + "counts as a risk.",
                "Name F%SPR and past levels of SSB, which every replicate has.");
        }
    }

    private static string Usually(Attempt? failure) => failure is null ? "" : $"The usual cause: {failure.Failure}";
}
