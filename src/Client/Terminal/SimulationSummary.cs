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
        Table table = new Table().Border(TableBorder.Simple).AddColumn("closed loop");
        foreach (string heading in (string[])["risk", "mean catch", "variability", "closed", "failed assessments"])
        {
            table.AddColumn(new TableColumn(heading).RightAligned());
        }

        foreach (ProcedureResult run in loop.Procedures.Where(run => run.Failure is null))
        {
            string[] cells =
            [
                run.Name, Percent(Mean(Measure.Risk)), Words.Round(Mean(Measure.MeanCatch)), Percent(Mean(Measure.CatchVariability)),
                Percent(Mean(Measure.YearsClosed)), $"{run.FailedAssessments} of {run.Assessments}",
            ];
            table.AddRow(cells.Select(cell => new Text(cell)));

            double Mean(Measure measure) => run.Measures[(int)measure].Mean;
        }

        Screen.Write(table);
    }

    private static string Percent(double share) => double.IsFinite(share) ? $"{100 * share:F1}%" : "-";
}
