using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Client.Watching;

/// <summary>chub run --watch: one warm silo runs the study again whenever it or one of its files is saved.</summary>
internal sealed class WatchedRun(string path, OutputFolder folder, LocalRuns runs, bool asJson)
{
    public const string Waiting = "Waiting for the study or its data to be saved. Ctrl-C ends.";

    /// <summary>Goes on until it is stopped, and returns the exit status of the last run.</summary>
    public async Task<int> RunAsync(CancellationToken stop)
    {
        for (; ; )
        {
            var files = new WatchedFiles();
            files.Add(path);
            if (await TryRunAsync(files, stop) is not { } status) continue;

            Console.Error.WriteLine(Waiting);
            await files.AwaitSaveAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (stop.IsCancellationRequested)
            {
                // Until now all outcomes were kept, so that undoing an edit costs nothing.
                await runs.PruneAsync(CancellationToken.None);
                return status;
            }

            Console.Error.WriteLine($"{Environment.NewLine}Saved at {DateTime.Now:HH:mm:ss}.");
        }
    }

    /// <summary>Its exit status, or null if a save overtook it.</summary>
    private async Task<int?> TryRunAsync(WatchedFiles files, CancellationToken stop)
    {
        using var overtaken = CancellationTokenSource.CreateLinkedTokenSource(stop);
        try
        {
            StudyFile study = InputLog.During(() => StudyFile.Read(path), files.Add);
            OutputFolder.CheckApart(folder.Path, study.Files.Copies().Select(input => input.Source));
            Task<FetchedRun> run = runs.RunAsync(study, overtaken.Token);
            await Task.WhenAny(run, files.AwaitSaveAsync(overtaken.Token));
            await overtaken.CancelAsync();
            return await (await run).FinishAsync(asJson);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            await runs.CancelAsync();
            Console.Error.WriteLine($"{Environment.NewLine}Saved at {DateTime.Now:HH:mm:ss}, during the run. Finished work is kept.");
            return null;
        }
        catch (InputException error)
        {
            Console.Error.WriteLine($"error: {error.Message}");
            Console.Error.WriteLine($"Nothing was run. Any results in {folder.Path} are from before this save.");
            return ExitStatus.BadInput;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or RefusedException && !runs.HasFailed)
        {
            await runs.CancelAsync();
            Console.Error.WriteLine($"error: {error.Message}");
            return ExitStatus.Failed;
        }
    }
}
