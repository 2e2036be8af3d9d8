using ChubMackerel.Grains.Abstractions;
using Microsoft.Extensions.Hosting;

namespace ChubMackerel.Silo.Compute;

/// <summary>
/// Pulls work for a silo's compute threads for as long as the silo runs. There are two loops for each thread, so that one computes
/// while the other stores an outcome or fetches a lease.
/// </summary>
internal sealed class Workers(IGrainFactory grains, ILocalSiloDetails silo, WorkOptions options, LeaseRunner runner, Troubles troubles)
    : BackgroundService
{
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
            .. Enumerable.Range(0, 2 * options.Workers).Select(_ => WorkAsync(stoppingToken, drained.Token)),
        ]);
    }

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
                if (await grains.Study(study.Id).ExchangeAsync(NoNews, wantsWork: true).WaitAsync(stopping) is { } assignment)
                {
                    return new Job(study, assignment);
                }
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
