using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Support;

/// <summary>
/// A temporary copy of the example study, without its diagnostics and advice, for a test to edit. Its path has a space and a letter
/// that is not ASCII.
/// </summary>
internal sealed partial class Sandbox : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("chub tést ");

    public Sandbox()
    {
        foreach (string file in Directory.GetFiles(Path.GetDirectoryName(Repository.ExampleStudy)))
        {
            File.Copy(file, this[Path.GetFileName(file)]);
        }

        Edit("study.toml", text => DiagnosticsAndAdvice().Replace(text, ""));
    }

    public string Study => this["study.toml"];

    public string this[string name] => Path.Join(folder.FullName, name);

    public Sandbox Edit(string name, Func<string, string> change)
    {
        string before = File.ReadAllText(this[name]), after = change(before);
        Assert.NotEqual(before, after);
        File.WriteAllText(this[name], after);
        return this;
    }

    public Sandbox Replace(string old, string replacement) =>
        Edit("study.toml", text => text.Replace(old, replacement, StringComparison.Ordinal));

    /// <summary>Sets a cell of a table. Lines and columns count from 1.</summary>
    public Sandbox SetCell(
        string name, int line, int column, string value) => Edit(name, text => string.Join('\n', text.Split('\n').Select((row, i) =>
        i + 1 != line ? row : string.Join(',', row.Split(',').Select((cell, j) => j + 1 == column ? value : cell)))));

    /// <summary>Puts other text in place of the example's four scenarios.</summary>
    public Sandbox WithScenarios(string text) =>
        Edit("study.toml", study => study[..study.IndexOf("[scenario.S28]", StringComparison.Ordinal)] + text + "\n");

    /// <summary>So many distinct fits, which differ in natural mortality.</summary>
    public Sandbox WithGrid(int fits, double firstM = 0.3) => WithScenarios(
        "[scenario.grid]\nindex.purse-seine.use = false\nmodel.n_sd = [\"0\", \"1-6\"]\nmodel.fixed = { \"index_sd[autumn-age0]\" = 0.5 }\n"
        + string.Concat(Enumerable.Range(0, fits).Select(i => $"[grid.m.m{i}]\ndata.natural_mortality = {firstM + 0.2 * i / fits:F6}\n")));

    public string CopyStored(string name, string copy = null) =>
        CopyFolder(Path.Join(Repository.Root, "tests", "Stored", name), copy ?? name);

    /// <summary>Returns the path of the copy.</summary>
    public string CopyFolder(string source, string copy)
    {
        string target = this[copy];
        foreach (string file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            string path = Path.Join(target, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.Copy(file, path);
        }

        return target;
    }

    public Scenario[] Read() => [.. StudyFile.Read(Study).Scenarios()];

    public Task<Finished> RunAsync(string output, params string[] more) => Child.ChubAsync(["run", Study, "--out", this[output], .. more]);

    /// <summary>Runs the study, which must succeed, and returns the bytes of results.json.</summary>
    public async Task<byte[]> ResultsAsync(string output, params string[] more)
    {
        Finished run = await RunAsync(output, more);
        Assert.True(run.Status == 0, run.Error);
        return File.ReadAllBytes(this[$"{output}/results.json"]);
    }

    public JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(this[name]));

    public (int Computed, int Reused) Units(string output) =>
        ((int)Json($"{output}/run.json")["units"]["computed"], (int)Json($"{output}/run.json")["units"]["reused"]);

    public void Dispose() => folder.Delete(recursive: true);

    [GeneratedRegex(@"^\[diagnostics\][\s\S]*?(?=^# A scenario)|^(diagnostics\.|projection\.|weight = \d).*\n", RegexOptions.Multiline)]
    private static partial Regex DiagnosticsAndAdvice();
}
