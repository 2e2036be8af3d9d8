using System.CommandLine;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Watching;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client.Commands;

internal static class RunCommand
{
    private static readonly Option<bool> Watch = new("--watch")
    {
        Description = "Stay running, and run the study again whenever it or one of its files is saved.",
    };

    public static Command Create()
    {
        var command = new Command(
            "run", "Run a study to the end, and write its results. Run it again to go on after an interruption or an edit.")
        {
            Options.Study, Options.Out, Options.Workers, Options.Json, Watch, Options.Id,
        };
        foreach (Option option in ClusterOptions.OfClient) command.Add(option);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool onCluster = ClusterOptions.IsChosen(parsed, Options.Id);
        string path = parsed.GetRequiredValue(Options.Study);
        string output = parsed.GetValue(Options.Out) ?? $"{Path.ChangeExtension(path, null)}-results";
        if (parsed.GetValue(Watch))
        {
            return onCluster
                ? throw new SettingException(
                    "--watch does not work with --redis.", "Remove one. To follow a cluster's study, use chub watch.")
                : await WatchAsync(path, output, parsed, cancellation);
        }

        StudyFile study = StudyFile.Read(path);
        using OutputFolder folder = OutputFolder.Open(output, study.Files.Copies().Select(input => input.Source));
        FetchedRun run = onCluster
            ? await ClusterOptions.WithClusterAsync(
                parsed, submits: true, caller => RunOnClusterAsync(caller, parsed, study, folder), cancellation)
            : await RunEmbeddedAsync(study, folder, parsed.GetValue(Options.Workers), cancellation);
        return await run.FinishAsync(parsed.GetValue(Options.Json));
    }

    public static async Task<FetchedRun> RunEmbeddedAsync(StudyFile study, OutputFolder folder, int workers, CancellationToken cancellation)
    {
        // Starting the silo leaves a core idle. Nothing waits for this, and any fault in it will be met again by the run.
        Scenario first = study.Scenarios().First();
        _ = Task.Factory.StartNew(() => WarmUp.For(first), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await using LocalRuns runs = await LocalRuns.StartAsync(folder, workers);
        FetchedRun fetched = await runs.RunAsync(study, cancellation);
        await runs.PruneAsync(cancellation);
        return fetched;
    }

    private static async Task<int> WatchAsync(string path, string output, ParseResult parsed, CancellationToken cancellation)
    {
        // A mistyped path is not worth waiting for.
        TextFile.Read(path, new Place("the command line"));
        using OutputFolder folder = OutputFolder.Open(output, [path]);
        await using LocalRuns runs = await LocalRuns.StartAsync(folder, parsed.GetValue(Options.Workers));
        return await new WatchedRun(path, folder, runs, parsed.GetValue(Options.Json)).RunAsync(cancellation);
    }

    private static async Task<FetchedRun> RunOnClusterAsync(Caller caller, ParseResult parsed, StudyFile study, OutputFolder folder)
    {
        StudyClient client = await ClusterCommands.SubmitAsync(caller, parsed, study);
        FetchedRun fetched = await client.FinishAsync(study, folder);
        await client.PruneAsync();
        return fetched;
    }
}
