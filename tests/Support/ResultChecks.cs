using System.Text.Json;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Results;
using Json.Schema;

namespace ChubMackerel.Tests.Support;

internal static class ResultChecks
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(ResultsSchema.Create().ToJsonString());

    /// <summary>The members that the latest release did not write.</summary>
    public static string[] BasisFields { get; } = [.. Field.Of(typeof(Basis)).Select(field => field.Name)];

    public static bool MeetSchema(JsonNode results) => Schema.Evaluate(results).IsValid;

    /// <summary>A results.json meets its schema, and its records lose nothing of it.</summary>
    public static void AreWhole(string text)
    {
        using var again = new MemoryStream();
        JsonOutput.Write(again, json => json.Members(RecordReader.Read<StudyResults>(JsonElement.Parse(text))));

        Assert.True(MeetSchema(JsonNode.Parse(text)));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(text), JsonNode.Parse(again.ToArray())));
    }

    /// <summary>Makes a folder's results as those of the latest release were.</summary>
    public static void DropBasis(string folder)
    {
        string path = Path.Join(folder, ResultsFile.Name);
        JsonNode results = JsonNode.Parse(File.ReadAllText(path));
        foreach (JsonObject scenario in results["scenarios"].AsObject().Select(entry => entry.Value))
        {
            Array.ForEach(BasisFields, name => scenario.Remove(name));
            Array.ForEach(["fish", "grams"], name => scenario["units"].AsObject().Remove(name));
        }

        File.WriteAllText(path, results.ToJsonString());
    }

    /// <summary>The results.json of one scenario.</summary>
    public static string TextOf(ScenarioResult result)
    {
        using var stream = new MemoryStream();
        var json = new ResultsJson(stream, "generated");
        json.Add(result);
        json.Finish();
        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }
}
