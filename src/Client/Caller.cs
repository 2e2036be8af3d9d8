using System.Diagnostics;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Client;

/// <summary>Calls grains. All calls are safe to repeat, so one that fails is tried again while a silo or Redis recovers.</summary>
/// <param name="Patience">How long to go on trying. Zero, for an embedded silo, passes on the first failure.</param>
internal sealed record Caller(IGrainFactory Grains, TimeSpan Patience, CancellationToken Cancellation)
{
    public Task CallAsync(Func<Task> call) => CallAsync(async () =>
    {
        await call();
        return true;
    });

    public async Task<T> CallAsync<T>(Func<Task<T>> call)
    {
        if (Patience == TimeSpan.Zero) return await call().WaitAsync(Cancellation);

        long began = Stopwatch.GetTimestamp();
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                TimeSpan left = Patience - Stopwatch.GetElapsedTime(began);
                return await call().WaitAsync(left > TimeSpan.Zero ? left : TimeSpan.Zero, Cancellation);
            }
            catch (Exception trouble) when (trouble is not RefusedException && !Cancellation.IsCancellationRequested)
            {
                if (Stopwatch.GetElapsedTime(began) + TimeSpan.FromSeconds(0.5) >= Patience)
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
}
