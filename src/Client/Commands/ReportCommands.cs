using System.CommandLine;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Client.Commands;

/// <summary>The commands that work from output folders alone.</summary>
internal static class ReportCommands
{
    private static readonly Argument<string> Folder = new("DIR") { Description = "The output folder of a run." };

    private static readonly Argument<string> Before = new("A") { Description = "The output folder of one run." };
    private static readonly Argument<string> After = new("B") { Description = "That of another. Changes are from A to B." };

    private static readonly Option<string[]> Detail = new("--detail")
    {
        Description = "A scenario to show in detail, instead of those that the study names. Repeat it for more; the first leads.",
        HelpName = "SCENARIO",
        Arity = new ArgumentArity(1, StudyKeys.MostInDetail),
    };

    public static Command[] Create()
    {
        var report = new Command("report", "Write the report of a finished run again.") { Folder, Detail, Options.Json };
        report.SetAction(ReportAsync);
        var compare = new Command("compare", "Say which inputs and settings differ between two runs, and how far the results moved.")
        {
            Before, After, Options.Json,
        };
        compare.SetAction(Compare);
        return [report, compare];
    }

    private static int Compare(ParseResult parsed)
    {
        foreach (Argument<string> folder in new[] { Before, After }) OutputFolder.CheckWhole(parsed.GetRequiredValue(folder));
        using StoredRun a = new(parsed.GetRequiredValue(Before)), b = new(parsed.GetRequiredValue(After));
        a.CheckHasData();
        b.CheckHasData();
        var comparison = new RunComparison(a, b);
        if (parsed.GetValue(Options.Json)) ComparisonJson.Write(comparison, Console.OpenStandardOutput());
        else ComparisonText.Write(comparison);
        foreach (StoredRun run in new[] { a, b })
        {
            foreach (string warning in run.Doubts()) Console.Error.WriteLine($"warning: in {run.Folder}, {warning}");
        }

        return ExitStatus.Done;
    }

    private static async Task<int> ReportAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(Folder);
        StoredRun.CheckFolder(path);
        using OutputFolder folder = OutputFolder.Reopen(path);
        OutputFolder.CheckWhole(path);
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
