using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Records;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// Writes results.json a scenario at a time. It holds no time, host or version, so it is the same byte for byte however the work was
/// shared.
/// </summary>
internal sealed class ResultsJson
{
    private readonly JsonOutput json;
    private readonly Pool pool = new(), fullPool = new(isFull: true);
    private readonly ClosedLoopPool loops = new();

    public ResultsJson(Stream stream, string studyName)
    {
        json = JsonOutput.Begin(stream);
        json.Number(Field.NameOf(nameof(StudyResults.Format)), StudyResults.CurrentFormat);
        json.Text(Field.NameOf(nameof(StudyResults.Name)), studyName);
        json.Open(Field.NameOf(nameof(StudyResults.Scenarios)));
    }

    /// <summary>It comes with the first scenario.</summary>
    public ReportChoice? Report { get; private set; }

    /// <summary>Returns what it wrote, as does <see cref="Finish"/>.</summary>
    public ScenarioResults Add(ScenarioResult result)
    {
        ScenarioResults written = FitRecords.Of(result);
        json.Value(result.Scenario.Name, written);
        json.Flush();
        pool.Add(result);
        fullPool.Add(result);
        loops.Add(result);
        Report ??= ReportRecords.Of(result.Scenario.Report);
        return written;
    }

    public Pools Finish()
    {
        var pools =
            new Pools(ProjectionRecords.Of(pool), pool.ShowsFull ? ProjectionRecords.Of(fullPool) : null, LoopRecords.Of(loops));
        json.Close();
        json.Members(pools);
        if (Report is not null) json.Value(Field.NameOf(nameof(StudyResults.Report)), Report);
        json.End();
        return pools;
    }
}
