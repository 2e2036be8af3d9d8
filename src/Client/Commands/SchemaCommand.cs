using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Client.Commands;

internal static class SchemaCommand
{
    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Command Create()
    {
        var command = new Command("schema", "Print the JSON Schema of the study file, for an editor.");
        command.SetAction(_ => Console.WriteLine(StudyJsonSchema.Create().ToJsonString(Layout)));
        return command;
    }
}
