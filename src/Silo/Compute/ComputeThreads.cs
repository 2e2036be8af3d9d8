using System.Collections.Concurrent;
using System.Diagnostics;
using ChubMackerel.Grains;

namespace ChubMackerel.Silo.Compute;

/// <summary>A dedicated thread for each worker. On a grain's scheduler or the thread pool, fits would starve the membership probes.</summary>
/// <remarks>A thread cannot be aborted. One that ignores its time-out is abandoned, and another takes its place.</remarks>
internal sealed class ComputeThreads : IComputer, IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly BlockingCollection<Job> queue = [];
    private readonly WorkOptions options;
    private int abandoned;

    public ComputeThreads(WorkOptions options)
    {
        this.options = options;
        for (int i = 0; i < options.Workers; i++) StartThread();
    }

    /// <summary>Threads that are still stuck in a unit that was given up on.</summary>
    public int Abandoned => Volatile.Read(ref abandoned);

    public Task<Computed> ComputeAsync(byte[] unit, CancellationToken cancellation)
    {
        var job = new Job(unit, cancellation);
        queue.Add(job, cancellation);
        return job.Result.Task.WaitAsync(cancellation);
    }

    public void Dispose() => queue.CompleteAdding();

    private void StartThread() => new Thread(Work) { IsBackground = true, Name = "chub compute" }.UnsafeStart();

    private void Work()
    {
        foreach (Job job in queue.GetConsumingEnumerable())
        {
            if (job.Cancellation.IsCancellationRequested) continue;
            using var watchdog = new Timer(_ => Abandon(job), null, options.UnitTimeout + Grace, Timeout.InfiniteTimeSpan);
            if (job.Result.TrySetResult(Compute(job))) continue;

            Interlocked.Decrement(ref abandoned);
            return;
        }
    }

    private Computed Compute(Job job)
    {
        long began = Stopwatch.GetTimestamp();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        limit.CancelAfter(options.UnitTimeout);
        try
        {
            return new Computed(options.Run(job.Unit, limit.Token), null, Stopwatch.GetElapsedTime(began).TotalSeconds);
        }
        catch (OperationCanceledException) when (limit.IsCancellationRequested)
        {
            // If it was the caller that cancelled, it has stopped waiting and never sees this.
            return job.Cancellation.IsCancellationRequested ? new Computed(null, "It was cancelled.", 0) : TimedOut();
        }
        catch (Exception fault)
        {
            return new Computed(null, $"It threw {fault.GetType().Name}: {fault.Message}", Stopwatch.GetElapsedTime(began).TotalSeconds);
        }
    }

    private void Abandon(Job job)
    {
        if (!job.Result.TrySetResult(TimedOut())) return;
        Interlocked.Increment(ref abandoned);
        StartThread();
    }

    private Computed TimedOut() => new(null, $"It did not finish within {options.UnitTimeout.TotalSeconds:g4} s.", options.UnitTimeout.TotalSeconds);

    private sealed record Job(byte[] Unit, CancellationToken Cancellation)
    {
        public TaskCompletionSource<Computed> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
