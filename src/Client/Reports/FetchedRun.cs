using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Output;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Client.Reports;

/// <summary>A run whose results are safe in its folder, so that no fault in its report can lose them.</summary>
/// <param name="End">Where the last scenario ends in results.json.</param>
/// <param name="Notices">Of damage to the store.</param>
internal sealed record FetchedRun(
    OutputFolder Folder, StudyStatus Status, Summary Summary, Selection Selection, long End, IReadOnlyList<string> Notices)
{
    /// <summary>Prints the summary, writes the report, and returns the exit status.</summary>
    public async Task<int> FinishAsync(bool asJson)
    {
        StoreNotices.Print(Notices);
        int status = Summary.Print(Status, Folder.Path, asJson);
        try
        {
            using var results = new ResultsFile(Folder.Path);
            await ReportFiles.WriteAsync(Folder, ReportFiles.View(results, Selection, End), isShort: false, ReportFormat.Html);
            return status;
        }
        catch (Exception fault) when (Environment.GetEnvironmentVariable("CHUB_DEBUG") is null)
        {
            throw new IOException(
                $"The results are written, but not their report: {fault.Message}{Environment.NewLine}  Try again with chub report.", fault);
        }
    }
}
