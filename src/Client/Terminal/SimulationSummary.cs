using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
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
            select Row(run.Name, measure => run.Measures[(int)measure].Mean, $"{run.FailedAssessments} of {run.Assessments}");
        WriteMeasures(rows, lastHeading: "failed assessments");
    }

    public static void Write(ClosedLoopPool pool)
    {
        if (pool.Scenarios == 0) return;
        Console.WriteLine($"\nClosed loops pooled over {Words.Count(pool.Scenarios, "weighted scenario")}:");
        IEnumerable<string[]> rows =
            from procedure in pool.Rows.GroupBy(row => row.Procedure)
            let scores = procedure.ToDictionary(row => row.Measure)
            select Row(procedure.Key, measure => scores[measure].Score.Mean, Percent(scores[Measure.MeanCatch].WeightUsed));
        WriteMeasures(rows, lastHeading: "weight");
        AdviceSummary.WriteUnlike(pool.Unlike);
    }

    private static void WriteMeasures(IEnumerable<string[]> rows, string lastHeading) => Screen.Write(
        ["closed loop", "risk", "mean catch", "variability", "closed", lastHeading],
        rows,
        (column, i) => i == 0 ? column : column.RightAligned());

    private static string[] Row(string procedure, Func<Measure, double> mean, string last) =>
    [
        procedure, Percent(mean(Measure.Risk)), Words.Round(mean(Measure.MeanCatch)), Percent(mean(Measure.CatchVariability)),
        Percent(mean(Measure.YearsClosed)), last,
    ];

    private static string Percent(double share) => double.IsFinite(share) ? $"{100 * share:F1}%" : "-";
}
