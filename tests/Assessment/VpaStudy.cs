using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Tables and a study file in a temporary folder, as a user of frasyr would write them.</summary>
internal sealed class VpaStudy(int firstYear) : IDisposable
{
    public const string Tables = "data.catch = 'catch.csv'\ndata.weight = 'weight.csv'\ndata.maturity = 'maturity.csv'\n";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("chub vpa ");

    /// <summary>Rows are labelled with ages from 0, unless they have names. NaN is written NA.</summary>
    public VpaStudy With(string name, IEnumerable<double[]> rows, string[] labels = null)
    {
        File.WriteAllLines(
            Path.Join(folder.FullName, $"{name}.csv"),
            rows.Select((row, i) => $"{labels?[i] ?? $"{i}"},{string.Join(',', row.Select(x => double.IsNaN(x) ? "NA" : $"{x:R}"))}")
                .Prepend($",{string.Join(',', Enumerable.Range(firstYear, rows.First().Length))}"));
        return this;
    }

    public VpaStudy With(string name, AgeYearTable table) => With(name, table.Rows());

    /// <summary>The scenario, which the silo must accept too.</summary>
    public Scenario Read(string text)
    {
        string path = Path.Join(folder.FullName, "study.toml");
        File.WriteAllText(path, text);
        Scenario scenario = Codec.Decode<Scenario>(Codec.Encode(StudyFile.Read(path).Scenarios().First()));
        Assert.Null(ScenarioCheck.Problem(scenario));
        return scenario;
    }

    public ScenarioResult Run(string text) => Planning.Finish(Read(text));

    /// <summary>The scenario's part of results.json.</summary>
    public JsonNode Results(string text) => JsonNode.Parse(ResultChecks.TextOf(Run(text)))["scenarios"].AsObject().Single().Value;

    public void Dispose() => folder.Delete(recursive: true);
}
