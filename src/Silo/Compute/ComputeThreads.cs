using System.Collections.Concurrent;
using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Silo.Compute;

/// <summary>
/// A dedicated thread for each worker. On a grain's scheduler or the thread pool, fits would starve the membership probes.
/// </summary>
/// <remarks>
/// A thread cannot be aborted. One that ignores its time-out is abandoned, and another takes its place.
/// While more work is queued, results are held for a moment and released together: waking the rest of the silo for every short
/// unit cost a fifth as much as the units themselves.
/// A unit that is queued behind long ones is turned away, so that another silo can take it.
/// </remarks>
internal sealed class ComputeThreads : IComputer, IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(300);

    /// <summary>Longer than two waves of short units.</summary>
    private static readonly TimeSpan LongestQueue = 5 * Lease.Target;

    private readonly ConcurrentDictionary<Job, bool> running = new();
    private readonly Queue<TaskCompletionSource> awaitingIdle = [];
    private readonly ConcurrentQueue<(Job Job, Computed Result)> held = new();
    private readonly BlockingCollection<Job> queue = [];
    private readonly WorkOptions options;
    private readonly Timer watchdog;
    private int abandoned;

    public ComputeThreads(WorkOptions options)
    {
        this.options = options;
        watchdog = new Timer(_ => Tidy(), null, LongestHold, LongestHold);
        for (int i = 0; i < options.Workers; i++) StartThread();
    }

    /// <summary>Threads that are still stuck in a unit that was given up on.</summary>
    public int Abandoned => Volatile.Read(ref abandoned);

    /// <summary>The grains whose units are on a thread now, and the fits that each has finished.</summary>
    public IEnumerable<(string GrainKey, int FitsDone)> Running =>
        running.Select(pair => (pair.Key.GrainKey, Math.Max(0, pair.Key.FitsBegun - 1)));

    /// <summary>Completes when a thread has nothing to do. Each that runs out of work lets one caller go on.</summary>
    public Task AwaitIdleAsync(CancellationToken cancellation)
    {
        lock (awaitingIdle)
        {
            if (running.Count < options.Workers) return Task.CompletedTask;
            var idle = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            awaitingIdle.Enqueue(idle);
            return idle.Task.WaitAsync(cancellation);
        }
    }

    public Task<Computed> ComputeAsync(string grainKey, byte[] unit, CancellationToken cancellation)
    {
        var job = new Job(grainKey, unit, cancellation);
        queue.Add(job, cancellation);
        return job.Result.Task.WaitAsync(cancellation);
    }

    public void Dispose()
    {
        queue.CompleteAdding();
        watchdog.Dispose();
    }

    private void StartThread() => new Thread(Work) { IsBackground = true, Name = "chub compute" }.UnsafeStart();

    private void Work()
    {
        foreach (Job job in queue.GetConsumingEnumerable())
        {
            if (!job.Cancellation.IsCancellationRequested && job.TryTake())
            {
                job.Began = AwakeClock.Now;
                running[job] = true;
                Computed result = Compute(job);
                if (!job.TrySettle())
                {
                    Interlocked.Decrement(ref abandoned);
                    return;
                }

                running.TryRemove(job, out _);
                held.Enqueue((job, result));
            }

            // Released before the queue runs dry, so that the next lease arrives in time.
            if (queue.Count <= options.Workers) Release();
            if (queue.Count == 0) SayIdle();
        }
    }

    private void SayIdle()
    {
        lock (awaitingIdle)
        {
            if (awaitingIdle.TryDequeue(out TaskCompletionSource? idle)) idle.SetResult();
        }
    }

    private void Tidy()
    {
        Release();
        DateTimeOffset now = AwakeClock.Now;
        foreach ((Job job, _) in running) Watch(job, now - job.Began);
        foreach (Job job in queue.TakeWhile(job => now - job.Queued > LongestQueue).Where(job => job.TryTake()))
        {
            job.Result.SetResult(new Computed(Outcome: null, Fault: null, Seconds: 0));
        }
    }

    private void Release()
    {
        while (held.TryDequeue(out (Job Job, Computed Result) done)) done.Job.Result.SetResult(done.Result);
    }

    private Computed Compute(Job job)
    {
        DateTimeOffset began = job.Began;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation, job.Overdue.Token);
        try
        {
            return new Computed(options.Run(job.Unit, () => job.FitsBegun++, limit.Token), null, (AwakeClock.Now - began).TotalSeconds);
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

    private void Watch(Job job, TimeSpan spent)
    {
        if (spent > options.UnitTimeout) job.Overdue.Cancel();
        if (spent > options.UnitTimeout + Grace) Abandon(job);
    }

    private void Abandon(Job job)
    {
        if (!job.TrySettle()) return;
        running.TryRemove(job, out _);
        job.Result.SetResult(TimedOut());
        Interlocked.Increment(ref abandoned);
        StartThread();
    }

    private Computed TimedOut() =>
        new(null, $"It did not finish within {options.UnitTimeout.TotalSeconds:g4} s.", options.UnitTimeout.TotalSeconds);

    private sealed class Job(string grainKey, byte[] unit, CancellationToken cancellation)
    {
        private int isTaken, isSettled;

        public string GrainKey => grainKey;

        public byte[] Unit => unit;

        public CancellationToken Cancellation => cancellation;

        public DateTimeOffset Queued { get; } = AwakeClock.Now;

        public DateTimeOffset Began { get; set; }

        /// <summary>It is never disposed, as the watchdog may fire once more after the work has ended.</summary>
        public CancellationTokenSource Overdue { get; } = new();

        public int FitsBegun { get; set; }

        public TaskCompletionSource<Computed> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>True for whichever comes first: a free thread, or the end of its wait for one.</summary>
        public bool TryTake() => Interlocked.Exchange(ref isTaken, 1) == 0;

        /// <summary>True for whichever comes first: the thread with its result, or the watchdog.</summary>
        public bool TrySettle() => Interlocked.Exchange(ref isSettled, 1) == 0;
    }
}
