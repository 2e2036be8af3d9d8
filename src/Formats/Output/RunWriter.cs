using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>Writes all the files of a run, taking the results one at a time so that a large study need not fit in memory.</summary>
internal sealed class RunWriter
{
    private readonly OutputFolder folder;
    private readonly Stream resultsFile;
    private readonly ResultsJson results;
    private readonly TableSet tables;
    private int scenarios;

    public RunWriter(OutputFolder folder, string studyName)
    {
        this.folder = folder;
        resultsFile = folder.Create(ResultsFile.Name);
        results = new(resultsFile, studyName);
        tables = new(table => folder.Create(TableSet.FileOf(table)));
        ResultTables.Begin(tables);
    }

    /// <summary>Where in results.json the last scenario ends, and so where the next will start.</summary>
    public long Place { get; private set; }

    public void Add(ScenarioResult result)
    {
        new ResultTables(tables, result.Scenario.Name, results.Add(result)).Write();
        Place = resultsFile.Position;
        PseudoDataTables.Write(tables, result, ++scenarios);
    }

    public void Finish(RunRecord run, IReadOnlyList<InputCopy> inputs)
    {
        AdviceTables.Write(tables, results.Finish());
        DataTables.Write(tables, results.Report);
        tables.Finish();
        (string, string)[] hashes = [.. folder.NewFiles.Select(file => (file.Key, RunListing.HashOf(file.Value)))];
        foreach (InputCopy input in inputs) folder.Create($"{OutputFolder.InputsFolder}/{input.Name}").Write(input.Bytes);
        string[] files = [.. folder.NewFiles.Keys];
        run.Write(folder.Create(OutputFolder.RunFile), inputs, hashes, files);
        folder.Commit();
    }
}
