using System.CommandLine;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Results;
using ChubMackerel.Formats.Studies;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Embedded;

namespace ChubMackerel.Client.Commands;

internal static class RunCommand
{
    /// <summary>An output folder holds one study, so its id is always the same, and an edited study finds the outcomes of the last.</summary>
    private const string EmbeddedStudyId = "local";

    public static Command Create()
    {
        var command = new Command("run", "Run a study to the end, and write its results. Run it again to go on after an interruption or an edit.")
        {
            Options.Study, Options.Out, Options.Workers, Options.Json,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(Options.Study);
        StudyFile study = StudyFile.Read(path);
        using OutputFolder folder = OutputFolder.Open(
            parsed.GetValue(Options.Out) ?? $"{Path.ChangeExtension(path, null)}-results", study.Files.Copies().Select(input => input.Source));

        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(folder.StorePath, new WorkOptions(parsed.GetValue(Options.Workers)));
        Task<Summary> run = RunAsync(new StudyClient(silo.Grains, EmbeddedStudyId, cancellation), study, folder);
        await Task.WhenAny(run, silo.Failure);
        return silo.Failure.IsCompleted ? throw await silo.Failure : (await run).Print(folder.Path, parsed.GetValue(Options.Json));
    }

    private static async Task<Summary> RunAsync(StudyClient client, StudyFile study, OutputFolder folder)
    {
        await client.SubmitAsync(study);
        StudyStatus status = await ProgressDisplay.ShowAsync(client.WatchAsync());
        return await client.FetchAsync(status, folder);
    }
}
