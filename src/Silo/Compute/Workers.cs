using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.Hosting;

namespace ChubMackerel.Silo.Compute;

/// <summary>
/// Pulls work for a silo's compute threads for as long as the silo runs. There are two loops for each thread, so that one computes
/// while the other stores an outcome or fetches a lease. A loop whose unit was turned away waits for an idle thread.
/// </summary>
internal sealed class Workers(
    IGrainFactory grains, WorkOptions options, ComputeThreads threads, LeaseRunner runner, Reporter reporter, Troubles troubles)
    : BackgroundService
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly OpenStudies studies = new(grains);

    /// <summary>Idle loops queue here, so that one of them at a time asks for work.</summary>
    private readonly SemaphoreSlim lookout = new(1);

    public override void Dispose()
    {
        base.Dispose();
        lookout.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var drained = new CancellationTokenSource();
        using CancellationTokenRegistration deadline = stoppingToken.Register(() => drained.CancelAfter(options.DrainTime));
        await Task.WhenAll(
        [
            troubles.RepeatAsync(() => studies.RefreshAsync(stoppingToken), stoppingToken),
            options.Workers > 0 ? troubles.RepeatAsync(() => BeatAsync(stoppingToken), stoppingToken) : Task.CompletedTask,
            .. Enumerable.Range(0, 2 * options.Workers).Select(_ => WorkAsync(stoppingToken, drained.Token)),
        ]);
    }

    private Task WorkAsync(CancellationToken stopping, CancellationToken drained) => troubles.RepeatAsync(
        async () =>
        {
            Job? job = await WaitForJobAsync(stopping);
            while (job is not null)
            {
                (WorkerReport report, bool wasTurnedAway) = await runner.RunAsync(job.Study, job.Assignment, stopping, drained);
                if (wasTurnedAway)
                {
                    await grains.Study(job.Study.Id).ExchangeAsync(report, wantsWork: false).WaitAsync(drained);
                    await threads.AwaitIdleAsync(stopping);
                    return;
                }

                // With one study open, the report and the next request are one call.
                OpenStudy[] open = stopping.IsCancellationRequested ? [] : studies.InTurn();
                bool staysOn = open.FirstOrDefault() == job.Study;
                Assignment? next = await grains.Study(job.Study.Id).ExchangeAsync(report, staysOn).WaitAsync(drained);
                job = next is not null ? job with { Assignment = next } : await FindJobAsync(open.Skip(staysOn ? 1 : 0), stopping);
            }
        },
        stopping);

    /// <summary>It waits for no answer, so that a study that cannot be reached does not hide this silo from the others.</summary>
    private async Task BeatAsync(CancellationToken stopping)
    {
        await Task.Delay(Heartbeat, stopping);
        foreach (OpenStudy study in studies.All) grains.Study(study.Id).ExchangeAsync(reporter.NoNews(study), wantsWork: false).Ignore();
    }

    private async Task<Job> WaitForJobAsync(CancellationToken stopping)
    {
        await lookout.WaitAsync(stopping);
        try
        {
            for (; ; )
            {
                Task listChanged = studies.Changed;
                OpenStudy[] open = studies.InTurn();
                if (await FindJobAsync(open, stopping) is { } job) return job;
                await Task.WhenAny([listChanged, .. open.Select(study => AwaitWorkAsync(study, stopping))]).WaitAsync(stopping);
            }
        }
        finally
        {
            lookout.Release();
        }
    }

    private async Task AwaitWorkAsync(OpenStudy study, CancellationToken stopping)
    {
        try
        {
            await grains.Study(study.Id).AwaitWorkAsync();
        }
        catch (Exception trouble)
        {
            await troubles.PauseAfterAsync(trouble, stopping);
        }
    }

    /// <summary>A study that cannot be reached does not keep the others from their turn.</summary>
    private async Task<Job?> FindJobAsync(IEnumerable<OpenStudy> open, CancellationToken stopping)
    {
        foreach (OpenStudy study in open)
        {
            try
            {
                Task<Assignment?> asked = grains.Study(study.Id).ExchangeAsync(reporter.NoNews(study), wantsWork: true);
                if (await asked.WaitAsync(stopping) is { } assignment) return new Job(study, assignment);
            }
            catch (Exception trouble) when (!stopping.IsCancellationRequested)
            {
                troubles.Note(trouble);
            }
        }

        return null;
    }

    private sealed record Job(OpenStudy Study, Assignment Assignment);
}
