using System.Collections.Concurrent;
using ChubMackerel.Grains;

namespace ChubMackerel.Silo.Compute;

/// <summary>
/// A dedicated thread for each worker. On a grain's scheduler or the thread pool, fits would starve the membership probes.
/// </summary>
/// <remarks>
/// A thread cannot be aborted. One that ignores its time-out is abandoned, and another takes its place.
/// While more work is queued, results are held for a moment and released together: waking the rest of the silo for every short
/// unit cost a fifth as much as the units themselves.
/// </remarks>
internal sealed class ComputeThreads : IComputer, IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(300);

    private readonly ConcurrentQueue<(Job Job, Computed Result)> held = new();
    private readonly BlockingCollection<Job> queue = [];
    private readonly WorkOptions options;
    private readonly Timer release;
    private int abandoned;

    public ComputeThreads(WorkOptions options)
    {
        this.options = options;
        release = new Timer(_ => Release(), null, LongestHold, LongestHold);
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

    public void Dispose()
    {
        queue.CompleteAdding();
        release.Dispose();
    }

    private void StartThread() => new Thread(Work) { IsBackground = true, Name = "chub compute" }.UnsafeStart();

    private void Work()
    {
        foreach (Job job in queue.GetConsumingEnumerable())
        {
            if (job.Cancellation.IsCancellationRequested) continue;
            Computed result = Compute(job);
            if (!job.TrySettle())
            {
                Interlocked.Decrement(ref abandoned);
                return;
            }

            // Released before the queue runs dry, so that the next lease arrives in time.
            held.Enqueue((job, result));
            if (queue.Count <= options.Workers) Release();
        }
    }

    private void Release()
    {
        while (held.TryDequeue(out (Job Job, Computed Result) done)) done.Job.Result.SetResult(done.Result);
    }

    private Computed Compute(Job job)
    {
        DateTimeOffset began = AwakeClock.Now;

        // It is not disposed, as the watchdog may fire once more after the work has ended.
        var overdue = new CancellationTokenSource();
        using var watchdog = new Timer(_ => Watch(job, AwakeClock.Now - began, overdue), null, AwakeClock.Tick, AwakeClock.Tick);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation, overdue.Token);
        try
        {
            return new Computed(options.Run(job.Unit, limit.Token), null, (AwakeClock.Now - began).TotalSeconds);
        }
        catch (OperationCanceledException) when (limit.IsCancellationRequested)
        {
            // If it was the caller that cancelled, it has stopped waiting and never sees this.
            return job.Cancellation.IsCancellationRequested ? new Computed(null, "It was cancelled.", 0) : TimedOut();
        }
        catch (Exception fault)
        {
            return new Computed(null, $"It threw {fault.GetType().Name}: {fault.Message}", (AwakeClock.Now - began).TotalSeconds);
        }
    }

    private void Watch(Job job, TimeSpan spent, CancellationTokenSource overdue)
    {
        if (spent > options.UnitTimeout) overdue.Cancel();
        if (spent > options.UnitTimeout + Grace) Abandon(job);
    }

    private void Abandon(Job job)
    {
        if (!job.TrySettle()) return;
        job.Result.SetResult(TimedOut());
        Interlocked.Increment(ref abandoned);
        StartThread();
    }

    private Computed TimedOut() =>
        new(null, $"It did not finish within {options.UnitTimeout.TotalSeconds:g4} s.", options.UnitTimeout.TotalSeconds);

    private sealed record Job(byte[] Unit, CancellationToken Cancellation)
    {
        private int isSettled;

        public TaskCompletionSource<Computed> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>True for whichever comes first: the thread with its result, or the watchdog.</summary>
        public bool TrySettle() => Interlocked.Exchange(ref isSettled, 1) == 0;
    }
}
