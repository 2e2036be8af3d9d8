using Microsoft.Extensions.Hosting;

namespace ChubMackerel.Silo;

internal static class HostEnding
{
    /// <summary>Stops a host whose work is over. However that goes, it neither fails the command nor holds it up for long.</summary>
    public static async Task EndAsync(this IHost host, TimeSpan patience)
    {
        await Task.Run(() => host.StopAsync(patience)).WaitAsync(patience + TimeSpan.FromSeconds(1))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose).WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
