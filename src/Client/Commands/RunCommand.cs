using System.CommandLine;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Results;
using ChubMackerel.Formats.Studies;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Embedded;

namespace ChubMackerel.Client.Commands;

internal static class RunCommand
{
    /// <summary>
    /// An output folder holds one study, so its id is always the same, and an edited study finds the outcomes of the last.
    /// </summary>
    private const string EmbeddedStudyId = "local";

    public static Command Create()
    {
        var command = new Command(
            "run", "Run a study to the end, and write its results. Run it again to go on after an interruption or an edit.")
        {
            Options.Study, Options.Out, Options.Workers, Options.Json, Options.Id,
        };
        foreach (Option option in ClusterOptions.OfClient) command.Add(option);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool onCluster = parsed.GetValue(ClusterOptions.Redis) is not null;
        Option[] misplaced = onCluster ? [Options.Workers] : [Options.Id, .. ClusterOptions.OfClient];
        foreach (Option option in misplaced.Where(option => parsed.GetResult(option) is { Implicit: false }))
        {
            throw onCluster
                ? new SettingException($"{option.Name} has no effect with --redis.", "Remove it: each silo has its own number of workers.")
                : new SettingException($"{option.Name} has no effect without --redis.", "Remove it, or name the cluster with --redis.");
        }

        string path = parsed.GetRequiredValue(Options.Study);
        StudyFile study = StudyFile.Read(path);
        using OutputFolder folder = OutputFolder.Open(
            parsed.GetValue(Options.Out) ?? $"{Path.ChangeExtension(path, null)}-results",
            study.Files.Copies().Select(input => input.Source));
        FetchedRun run = onCluster
            ? await ClusterOptions.WithClusterAsync(
                parsed,
                submits: true,
                async caller => await FinishAsync(await ClusterCommands.SubmitAsync(caller, parsed, study), folder),
                cancellation)
            : await RunEmbeddedAsync(study, folder, parsed.GetValue(Options.Workers), cancellation);
        return await run.FinishAsync(parsed.GetValue(Options.Json));
    }

    private static async Task<FetchedRun> RunEmbeddedAsync(
        StudyFile study, OutputFolder folder, int workers, CancellationToken cancellation)
    {
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(folder.StorePath, new WorkOptions(workers));
        Task<FetchedRun> run =
            SubmitAndFinishAsync(new StudyClient(new Caller(silo.Grains, TimeSpan.Zero, cancellation), EmbeddedStudyId));
        await Task.WhenAny(run, silo.Failure);
        return silo.Failure.IsCompleted ? throw await silo.Failure : await run;

        async Task<FetchedRun> SubmitAndFinishAsync(StudyClient client)
        {
            await client.SubmitAsync(study);
            return await FinishAsync(client, folder);
        }
    }

    private static async Task<FetchedRun> FinishAsync(StudyClient client, OutputFolder folder)
    {
        StudyStatus status = await ProgressDisplay.ShowAsync(client.WatchAsync());
        return await client.FetchAsync(status, folder);
    }
}
