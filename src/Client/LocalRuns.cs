using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Embedded;

namespace ChubMackerel.Client;

/// <summary>Runs studies into one output folder, one after another, on a silo inside this process.</summary>
internal sealed class LocalRuns(EmbeddedSilo silo, OutputFolder folder) : IAsyncDisposable
{
    /// <summary>
    /// An output folder holds one study, so its id is always the same, and an edited study finds the outcomes of the last.
    /// </summary>
    private const string StudyId = "local";

    /// <summary>Whether the store has failed, so that no further run can succeed.</summary>
    public bool HasFailed => silo.Failure.IsCompleted;

    public static async Task<LocalRuns> StartAsync(OutputFolder folder, int workers) =>
        new(await EmbeddedSilo.StartAsync(folder.StorePath, new WorkOptions(workers)), folder);

    /// <inheritdoc cref="StudyClient.RunOnceAsync"/>
    public static async Task RunOnceAsync(IStudy study, Action<ScenarioResult> take, int workers, CancellationToken cancellation)
    {
        DirectoryInfo store = Directory.CreateTempSubdirectory("chub-");
        try
        {
            await using EmbeddedSilo own =
                await EmbeddedSilo.StartAsync(Path.Join(store.FullName, "outcomes.sqlite"), new WorkOptions(workers));
            Task run = new StudyClient(new Caller(own.Grains, TimeSpan.Zero, cancellation), StudyId).RunOnceAsync(study, take);
            if (await Task.WhenAny(run, own.Failure) != run) throw await own.Failure;
            await run;
        }
        finally
        {
            Staging.Try(() => store.Delete(recursive: true));
        }
    }

    /// <summary>Writes all but the report.</summary>
    public async Task<FetchedRun> RunAsync(StudyFile study, CancellationToken cancellation)
    {
        StudyClient client = Client(cancellation);
        Task<FetchedRun> run = SubmitAndFinishAsync();
        await Task.WhenAny(run, silo.Failure);
        return HasFailed && !run.IsCompletedSuccessfully ? throw await silo.Failure : await run;

        async Task<FetchedRun> SubmitAndFinishAsync()
        {
            await client.SubmitAsync(study);
            return await client.FinishAsync(study, folder);
        }
    }

    /// <summary>Ends the work of a run that was given up.</summary>
    public Task CancelAsync() => Client(CancellationToken.None).CancelAsync();

    /// <inheritdoc cref="StudyClient.PruneAsync"/>
    public Task PruneAsync(CancellationToken cancellation) => Client(cancellation).PruneAsync();

    public ValueTask DisposeAsync() => silo.DisposeAsync();

    private StudyClient Client(CancellationToken cancellation) =>
        new(new Caller(silo.Grains, TimeSpan.Zero, cancellation), StudyId, () => silo.Notices);
}
