using System.CommandLine;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Client.Commands;

/// <summary>The commands that work from output folders alone.</summary>
internal static class ReportCommands
{
    private static readonly Argument<string> Folder = new("DIR") { Description = "The output folder of a run." };

    private static readonly Option<string[]> Detail = new("--detail")
    {
        Description = "A scenario to show in detail, instead of those that the study names. Repeat it for more; the first leads.",
        HelpName = "SCENARIO",
        Arity = new ArgumentArity(1, ReportKeys.MostInDetail),
    };

    private static readonly Option<ReportFormat[]> Format = new("--format")
    {
        Description = "The page (html), a Word file (docx), all tables in an Excel file (xlsx), or the page with PNG figures (png). "
            + "Repeat it for more.",
        HelpName = "FORMAT",
        Arity = ArgumentArity.OneOrMore,
        CustomParser = given => [.. given.Tokens.Select(token => FormatOf(token.Value, given))],
    };

    private static readonly Option<bool> Short = new("--short")
    {
        Description = "Write the short form, an executive summary of about ten pages, as report-short.",
    };

    public static Command[] Create()
    {
        var report = new Command("report", "Write the report of a finished run: as a page, or for Word or Excel.")
        {
            Folder, Format, Short, Detail, Options.Json,
        };
        report.SetAction(ReportAsync);
        return [report, CompareCommand.Create()];
    }

    private static ReportFormat FormatOf(string word, System.CommandLine.Parsing.ArgumentResult given)
    {
        string[] words = [.. Enum.GetValues<ReportFormat>().Select(format => Results.Field.KeyOf(format))];
        if (!words.Contains(word)) given.AddError($"There is no format \"{Words.Shorten(word)}\". {Words.Suggest(word, words)}");
        return (ReportFormat)Math.Max(0, Array.IndexOf(words, word));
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
        ReportFormat[] formats = parsed.GetValue(Format) is [_, ..] given ? given : [ReportFormat.Html];
        WrittenReport report = await ReportFiles.WriteAsync(folder, study, parsed.GetValue(Short), formats);
        if (parsed.GetValue(Options.Json))
        {
            JsonOutput.Write(Console.OpenStandardOutput(), json =>
            {
                json.Text("report", report.Paths[0]);
                json.Texts("files", report.Paths);
                json.Texts("detail", study.Details.Select(scenario => scenario.Name));
                json.Texts("warnings", report.Warnings);
            });
        }

        return ExitStatus.Done;
    }
}
