using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>Writes all the files of a run, taking the results one at a time so that a large study need not fit in memory.</summary>
internal sealed class RunWriter
{
    private readonly OutputFolder folder;
    private readonly Stream resultsFile;
    private readonly ResultsJson results;
    private readonly ResultTables tables;

    public RunWriter(OutputFolder folder, string studyName)
    {
        (this.folder, resultsFile) = (folder, folder.Create(ResultsFile.Name));
        results = new(resultsFile, studyName);
        tables = new(new TableSet(table => folder.Create(TableSet.FileOf(table))));
    }

    /// <summary>Where in results.json the last scenario ends, and so where the next will start.</summary>
    public long Place { get; private set; }

    public void Add(ScenarioResult result)
    {
        results.Add(result);
        Place = resultsFile.Position;
        tables.Add(result);
    }

    public void Finish(RunRecord run, IReadOnlyList<InputCopy> inputs)
    {
        results.Finish();
        tables.Finish();
        (string, string)[] hashes = [.. folder.NewFiles.Select(file => (file.Key, RunListing.HashOf(file.Value)))];
        foreach (InputCopy input in inputs) folder.Create($"{OutputFolder.InputsFolder}/{input.Name}").Write(input.Bytes);
        string[] files = [.. folder.NewFiles.Keys];
        run.Write(folder.Create(OutputFolder.RunFile), inputs, hashes, files);
        folder.Commit();
    }
}
