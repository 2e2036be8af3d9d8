using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Studies;

namespace ChubMackerel.Formats.Results;

/// <summary>Writes all the files of a run, taking the results one at a time so that a large study need not fit in memory.</summary>
internal sealed class RunWriter(OutputFolder folder, string studyName)
{
    private readonly ResultsJson results = new(folder.Create("results.json"), studyName);
    private readonly ResultTables tables = new(new TableSet(table => folder.Create($"tables/{table}.csv")));

    public void Add(ScenarioResult result)
    {
        results.Add(result);
        tables.Add(result);
    }

    public void Finish(RunRecord run, IReadOnlyList<InputCopy> inputs)
    {
        results.Finish();
        tables.Finish();
        foreach (InputCopy input in inputs) folder.Create($"{OutputFolder.InputsFolder}/{input.Name}").Write(input.Bytes);
        string[] files = [.. folder.NewFiles];
        run.Write(folder.Create(OutputFolder.RunFile), inputs, files);
        folder.Commit();
    }
}
