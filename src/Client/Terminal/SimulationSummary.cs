using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats;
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
        Screen.Write(
            ["closed loop", "risk", "mean catch", "variability", "closed", "failed assessments"],
            loop.Procedures.Where(run => run.Failure is null).Select(Row),
            (column, i) => i == 0 ? column : column.RightAligned());
    }

    private static string[] Row(ProcedureResult run)
    {
        return
        [
            run.Name, Percent(Mean(Measure.Risk)), Words.Round(Mean(Measure.MeanCatch)), Percent(Mean(Measure.CatchVariability)),
            Percent(Mean(Measure.YearsClosed)), $"{run.FailedAssessments} of {run.Assessments}",
        ];

        double Mean(Measure measure) => run.Measures[(int)measure].Mean;
    }

    private static string Percent(double share) => double.IsFinite(share) ? $"{100 * share:F1}%" : "-";
}
