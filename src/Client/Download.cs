using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Client;

/// <summary>
/// The results of one submission on their way into an output folder. They are written in order as their parts finish, and appear in the
/// folder together at the end.
/// </summary>
internal sealed class Download
{
    private readonly OutputFolder folder;
    private readonly StudyStatus begun;
    private readonly RunWriter writer;
    private readonly Summary summary = new();
    private readonly Selection selection = new();

    public Download(OutputFolder folder, StudyStatus status)
    {
        folder.DiscardNewFiles();
        (this.folder, begun, writer) = (folder, status, new RunWriter(folder, status.Header.Name));
    }

    /// <summary>How many parts it has, and so the number of the next.</summary>
    public int Parts { get; private set; }

    /// <summary>False once the study has been sent again, or has started over on another engine.</summary>
    public bool IsOf(StudyStatus status) => status.Submission == begun.Submission && status.Header == begun.Header;

    public void Add(StoredPart part)
    {
        foreach (ScenarioResult result in part.Results)
        {
            selection.Add(result.Scenario.Name, result.Converged, result.Scenario.ReportRank, writer.Place);
            writer.Add(result);
            summary.Add(result);
        }

        Parts++;
    }

    public FetchedRun Finish(StudyStatus status, RunRecord record, InputCopy[] inputs)
    {
        if (summary.Scenarios != status.Header.Scenarios)
        {
            throw new InvalidDataException($"The store has lost some results of study {status.Id}. Delete it and submit it again.");
        }

        writer.Finish(record, inputs);
        return new FetchedRun(folder, status, summary, selection, writer.Place, record.Notices);
    }
}
