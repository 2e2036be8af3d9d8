using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>Studies on a cluster, as text on standard output.</summary>
internal static class StatusText
{
    public static void WriteList(StudyStatus[] studies) => Screen.Write(
        ["id", "state", "scenarios done", "submitted", "name"],
        studies.Select(study => new[]
        {
            study.Id, study.State.Word(), $"{study.Totals.ScenariosDone:N0} of {study.Header.Scenarios:N0}", $"{study.Submitted:u}",
            Words.Shorten(study.Header.Name),
        }),
        (column, i) => i == 0 ? column.NoWrap() : column);

    public static void Write(StudyStatus status)
    {
        Console.WriteLine($"{status.Id}: {Words.Shorten(status.Header.Name)}\n{status.State.Word()}: {ProgressDisplay.Describe(status)}");
        foreach (Tally work in status.Totals.Work)
        {
            Console.WriteLine(
                $"  {work.Kind.Word()}: {work.Done:N0} of {Words.Count(work.Known, "unit")} planned so far; {work.Reused:N0} reused, "
                + $"{work.GivenUp:N0} given up");
        }

        foreach (SiloProgress silo in status.Silos)
        {
            string rate = status.State == StudyState.Running ? $", {silo.FitsPerSecond:F1} a second, {silo.State.Word()}" : "";
            Console.WriteLine($"  silo {silo.Silo}: {Words.Count(silo.Workers, "worker")}, {Words.Count(silo.Fits, "fit")}{rate}");
        }

        foreach (Failure failure in status.Totals.Failures)
        {
            Console.WriteLine($"  failed, {Words.Shorten(failure.Scenario)}: {failure.Reason}");
        }
    }
}
