using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client;

/// <summary>Calls grains. All calls are safe to repeat, so one that fails is tried again while a silo or Redis recovers.</summary>
/// <param name="Patience">
/// How long to go on trying, by the <see cref="AwakeClock"/>. Zero, for an embedded silo, passes on any failure that no pause explains.
/// </param>
internal sealed record Caller(IGrainFactory Grains, TimeSpan Patience, CancellationToken Cancellation)
{
    /// <summary>Null for an embedded silo.</summary>
    public RedisRoom? Room { get; init; }

    public Task CallAsync(Func<Task> call) => CallAsync(async () =>
    {
        await call();
        return true;
    });

    public async Task<T> CallAsync<T>(Func<Task<T>> call)
    {
        if (Patience == TimeSpan.Zero) return await AwakeClock.RepeatIfPausedAsync(() => call().WaitAsync(Cancellation), Cancellation);

        DateTimeOffset deadline = AwakeClock.Now + Patience;
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                TimeSpan left = deadline - AwakeClock.Now;
                return await call().WaitAsync(left > TimeSpan.Zero ? left : TimeSpan.Zero, Cancellation);
            }
            catch (Exception trouble) when (trouble is not RefusedException && !Cancellation.IsCancellationRequested)
            {
                if (AwakeClock.Now + TimeSpan.FromSeconds(0.5) >= deadline)
                {
                    throw new IOException(
                        $"The cluster has not answered for {Patience.TotalSeconds} s. "
                        + $"Its studies are kept, and go on when it is back. ({trouble.Message.Split('\n')[0]})");
                }

                if (attempt == 2) Console.Error.WriteLine("Waiting for the cluster to answer.");
                await Task.Delay(500, Cancellation);
            }
        }
    }

    /// <summary>Asks once for some clean-up, whose failure is no failure of the command.</summary>
    public async Task TidyAsync(Func<Task> call) =>
        await Task.Run(call).WaitAsync(Patience == TimeSpan.Zero ? Timeout.InfiniteTimeSpan : Patience, Cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
