using System.Diagnostics;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>Progress on standard error: a bar on a terminal that takes escape codes, and plain lines anywhere else.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(2);

    /// <summary>Returns the last status.</summary>
    public static Task<StudyStatus> ShowAsync(IAsyncEnumerable<StudyStatus> statuses)
    {
        bool isPlain = Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            || (OperatingSystem.IsWindows() && !WindowsConsole.ErrorTakesEscapeCodes);
        if (isPlain) return WriteLinesAsync(statuses);

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
            });
        Progress progress = console.Progress().Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn());
        return progress.StartAsync(async context =>
        {
            ProgressTask bar = context.AddTask("starting", maxValue: 1);
            return await statuses.Select(status =>
            {
                (bar.Value, bar.Description) = (status.Fraction, Markup.Escape(Describe(status)));
                return status;
            }).LastAsync();
        });
    }

    public static string Describe(StudyStatus status) =>
        $"{status.Totals.ScenariosDone:N0} of {Words.Count(status.Header.Scenarios, "scenario")} done"
        + (status.Totals.NotConverged > 0 ? $", {status.Totals.NotConverged:N0} not converged" : "")
        + status.SecondsLeft switch
        {
            null => "",
            < 100 and var seconds => $", about {Math.Ceiling(seconds)} s left",
            var seconds => $", about {seconds / 60:N0} min left",
        }
        + (status.Waiting is { } reason ? $". {reason}" : "");

    private static async Task<StudyStatus> WriteLinesAsync(IAsyncEnumerable<StudyStatus> statuses)
    {
        long writtenAt = 0;
        return await statuses.Select(status =>
        {
            if (writtenAt == 0 || status.State != StudyState.Running || Stopwatch.GetElapsedTime(writtenAt) > LineInterval)
            {
                Console.Error.WriteLine(Describe(status));
                writtenAt = Stopwatch.GetTimestamp();
            }

            return status;
        }).LastAsync();
    }
}
