using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.Hosting;

namespace ChubMackerel.Silo.Compute;

/// <summary>
/// Pulls work for a silo's compute threads for as long as the silo runs. There are two loops for each thread, so that one computes
/// while the other stores an outcome or fetches a lease.
/// </summary>
internal sealed class Workers(IGrainFactory grains, ILocalSiloDetails silo, WorkOptions options, LeaseRunner runner, Troubles troubles) : BackgroundService
{
    private readonly OpenStudies studies = new(grains);

    /// <summary>Idle loops queue here, so that one of them at a time asks for work.</summary>
    private readonly SemaphoreSlim lookout = new(1);

    private readonly SemaphoreSlim news = new(0);

    public override void Dispose()
    {
        base.Dispose();
        lookout.Dispose();
        news.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var drained = new CancellationTokenSource();
        using CancellationTokenRegistration deadline = stoppingToken.Register(() => drained.CancelAfter(options.DrainTime));
        await Task.WhenAll([WatchStudiesAsync(stoppingToken), .. Enumerable.Range(0, 2 * options.Workers).Select(_ => WorkAsync(stoppingToken, drained.Token))]);
    }

    private Task WatchStudiesAsync(CancellationToken stopping) => troubles.RepeatAsync(
        async () =>
        {
            if (await studies.RefreshAsync(stopping)) Announce();
            await Task.Delay(options.PollInterval, stopping);
        },
        stopping);

    private Task WorkAsync(CancellationToken stopping, CancellationToken drained) => troubles.RepeatAsync(
        async () =>
        {
            Job? job = await WaitForJobAsync(stopping);
            while (job is not null)
            {
                WorkerReport report = await runner.RunAsync(job.Study, job.Assignment, NoNews, stopping, drained);

                // With one study open, the report and the next request are one call.
                OpenStudy[] open = stopping.IsCancellationRequested ? [] : studies.InTurn();
                bool staysOn = open.FirstOrDefault() == job.Study;
                Assignment? next = await grains.Study(job.Study.Id).ExchangeAsync(report, staysOn).WaitAsync(drained);
                if (report.Progress?.Ready > 0) Announce();
                job = next is not null ? job with { Assignment = next } : await FindJobAsync(open.Skip(staysOn ? 1 : 0), stopping);
            }
        },
        stopping);

    private WorkerReport NoNews => new(silo.SiloAddress.Endpoint.ToString(), options.Workers, null, 0, 0, 0);

    private async Task<Job> WaitForJobAsync(CancellationToken stopping)
    {
        await lookout.WaitAsync(stopping);
        try
        {
            for (TimeSpan pause = TimeSpan.FromMilliseconds(5); ; pause = pause * 2 < options.PollInterval ? pause * 2 : options.PollInterval)
            {
                if (await FindJobAsync(studies.InTurn(), stopping) is { } job) return job;
                await news.WaitAsync(pause, stopping);
            }
        }
        finally
        {
            lookout.Release();
        }
    }

    /// <summary>A study that cannot be reached does not keep the others from their turn.</summary>
    private async Task<Job?> FindJobAsync(IEnumerable<OpenStudy> open, CancellationToken stopping)
    {
        foreach (OpenStudy study in open)
        {
            try
            {
                if (await grains.Study(study.Id).ExchangeAsync(NoNews, wantsWork: true).WaitAsync(stopping) is { } assignment) return new Job(study, assignment);
            }
            catch (Exception trouble) when (!stopping.IsCancellationRequested)
            {
                troubles.Note(trouble);
            }
        }

        return null;
    }

    private void Announce()
    {
        if (news.CurrentCount == 0) news.Release();
    }

    private sealed record Job(OpenStudy Study, Assignment Assignment);
}
