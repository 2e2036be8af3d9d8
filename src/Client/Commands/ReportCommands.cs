using System.CommandLine;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Results;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Commands;

/// <summary>The commands that work from output folders alone.</summary>
internal static class ReportCommands
{
    private static readonly Argument<string> Folder = new("DIR") { Description = "The output folder of a run." };

    private static readonly Option<string[]> Detail = new("--detail")
    {
        Description = "A scenario to show in detail, instead of those that the study names. Repeat it for more; the first leads.",
        HelpName = "SCENARIO",
    };

    public static Command[] Create()
    {
        var report = new Command("report", "Write the report of a finished run again.") { Folder, Detail, Options.Json };
        report.SetAction(ReportAsync);
        return [report];
    }

    private static async Task<int> ReportAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(Folder);
        StoredRun.CheckFolder(path);
        using OutputFolder folder = OutputFolder.Reopen(path);
        using var run = new StoredRun(path);
        StudyView study = run.View(parsed.GetValue(Detail) ?? []);
        cancellation.ThrowIfCancellationRequested();
        Document report = await ReportFiles.WriteAsync(folder, study);
        if (parsed.GetValue(Options.Json))
        {
            JsonOutput.Write(Console.OpenStandardOutput(), json =>
            {
                json.Text("report", Path.Join(path, OutputFolder.ReportFile));
                json.Texts("detail", study.Details.Select(scenario => scenario.Name));
                json.Texts("warnings", [.. study.Warnings, .. report.Faults]);
            });
        }

        return ExitStatus.Done;
    }
}
