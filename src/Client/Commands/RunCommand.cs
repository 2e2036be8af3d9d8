using System.CommandLine;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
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
                parsed, submits: true, caller => RunOnClusterAsync(caller, parsed, study, folder), cancellation)
            : await RunEmbeddedAsync(study, folder, parsed.GetValue(Options.Workers), cancellation);
        return await run.FinishAsync(parsed.GetValue(Options.Json));
    }

    public static async Task<FetchedRun> RunEmbeddedAsync(StudyFile study, OutputFolder folder, int workers, CancellationToken cancellation)
    {
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(folder.StorePath, new WorkOptions(workers));
        var client = new StudyClient(new Caller(silo.Grains, TimeSpan.Zero, cancellation), EmbeddedStudyId, () => silo.Notices);
        Task<FetchedRun> run = SubmitAndFinishAsync();
        await Task.WhenAny(run, silo.Failure);
        if (silo.Failure.IsCompleted && !run.IsCompletedSuccessfully) throw await silo.Failure;
        FetchedRun fetched = await run;
        await client.PruneAsync();
        return fetched;

        async Task<FetchedRun> SubmitAndFinishAsync()
        {
            await client.SubmitAsync(study);
            return await client.FinishAsync(study, folder);
        }
    }

    private static async Task<FetchedRun> RunOnClusterAsync(Caller caller, ParseResult parsed, StudyFile study, OutputFolder folder)
    {
        StudyClient client = await ClusterCommands.SubmitAsync(caller, parsed, study);
        FetchedRun fetched = await client.FinishAsync(study, folder);
        await client.PruneAsync();
        return fetched;
    }
}
