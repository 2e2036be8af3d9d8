using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>The headline figures of simulation tests and closed loops, for the terminal.</summary>
internal static class SimulationSummary
{
    public static void Write(ScenarioResult result)
    {
        Scenario scenario = result.Scenario;
        foreach (CrossTest test in result.Simulation?.Tests ?? [])
        {
            Accuracy ssb = test.Series[0][scenario.Stock.LastCatchYear - scenario.Stock.Years.First];
            Console.WriteLine(
                $"{test.Estimator} fitted to pseudo-data of {scenario.Name}: {test.Converged} of {test.Replicates} converged. SSB of "
                + $"{scenario.Stock.LastCatchYear}: median bias {Percent(ssb.MedianBias)}, coverage {Percent(ssb.Coverage)}.");
        }

        if (result.ClosedLoop is not { } loop) return;
        IEnumerable<string[]> rows =
            from run in loop.Procedures
            where run.Failure is null
            select Row(
                run.Name,
                measure => (int)measure < run.Measures.Length ? run.Measures[(int)measure].Mean : double.NaN,
                $"{run.FailedAssessments} of {run.Assessments}");
        if (scenario.ClosedLoop!.IsRobustness) Console.WriteLine("A test of robustness, which is neither pooled nor tuned to:");
        WriteMeasures(rows, lastHeading: "failed assessments");
    }

    /// <summary>The same for every scenario that shares a reference set.</summary>
    public static IEnumerable<string> Searches(ScenarioResult result)
    {
        string over = Words.List([.. result.Scenario.ReferenceSet.DefaultIfEmpty(result.Scenario).Select(member => member.Name)]);
        foreach ((NamedProcedure named, ProcedureResult run) in result.Scenario.ClosedLoop?.Procedures.Zip(
            result.ClosedLoop?.Procedures ?? []) ?? [])
        {
            if (run.Tuning is { Confirmations: [.., var last] } tuning)
            {
                yield return $"{named.Name}, tuned over {over}: {SimulationText.Describe(last.Values)}. On fresh random numbers, "
                    + $"{Outcome(last.Performance)}: "
                    + $"{(tuning.IsMet ? "it meets" : "it MISSES")} its target of {Percent(named.Goal!.RiskMax)}.";
            }
            else if (named.Goal is null && run.Grid is { } grid)
            {
                yield return grid.Best(TuningGoal.Usual) is { } cell
                    ? $"{named.Name}, over {over}: the safe cell with the highest catch is "
                        + $"{SimulationText.Describe(named.Cells().ElementAt(cell))}, where "
                        + $"{Outcome(grid.Pooled[cell]!)}. Add tune to confirm it on fresh random numbers."
                    : $"{named.Name}, over {over}: no cell has a risk_max of at most {Percent(TuningGoal.Usual)}.";
            }
        }

        static string Outcome(Performance of) =>
            $"risk_max is {Percent(of.RiskMax.Mean)} ± {Percent(of.RiskMax.Se)} and the mean catch {Words.Round(of.MeanCatch.Mean)}";
    }

    public static void Write(ClosedLoopPool pool)
    {
        if (pool.Scenarios == 0) return;
        Console.WriteLine($"\nClosed loops pooled over {Words.Count(pool.Scenarios, "weighted scenario")}:");
        IEnumerable<string[]> rows =
            from procedure in pool.Rows.Where(row => row.IsOverall).GroupBy(row => row.Procedure)
            let scores = procedure.ToDictionary(row => row.Measure)
            select Row(procedure.Key, measure => scores[measure].Score.Mean, Percent(scores[Measure.MeanCatch].WeightUsed));
        WriteMeasures(rows, lastHeading: "weight");
        AdviceSummary.WriteUnlike(pool.Unlike);
    }

    private static void WriteMeasures(IEnumerable<string[]> rows, string lastHeading) => Screen.Write(
        ["closed loop", "risk", "risk max", "mean catch", "variability", "closed", lastHeading],
        rows,
        (column, i) => i == 0 ? column : column.RightAligned());

    private static string[] Row(string procedure, Func<Measure, double> mean, string last) =>
    [
        procedure, Percent(mean(Measure.Risk)), Percent(mean(Measure.RiskMax)), Words.Round(mean(Measure.MeanCatch)),
        Percent(mean(Measure.CatchVariability)),
        Percent(mean(Measure.YearsClosed)), last,
    ];

    private static string Percent(double share) => double.IsFinite(share) ? $"{100 * share:F1}%" : "-";
}
