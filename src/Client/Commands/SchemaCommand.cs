using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Client.Commands;

internal static class SchemaCommand
{
    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "Which: study or results.", DefaultValueFactory = _ => "study" };
        var command = new Command("schema", "Print the JSON Schema of the study file, for an editor, or of results.json.")
        {
            file.AcceptOnlyFromAmong("study", "results"),
        };
        command.SetAction(parsed =>
            Console.WriteLine((parsed.GetValue(file) == "study" ? StudyJsonSchema.Create() : ResultsSchema.Create()).ToJsonString(Layout)));
        return command;
    }
}
