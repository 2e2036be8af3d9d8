using System.Diagnostics;
using ChubMackerel.Silo.Cluster;
using Microsoft.Extensions.Logging;

namespace ChubMackerel.Silo.Compute;

/// <summary>What workers do when a silo or the store fails them: say so, without flooding the log, and try again shortly.</summary>
internal sealed partial class Troubles(ILogger<Troubles> logger)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private long loggedAt;
    private (string Cause, long At)? last;

    /// <summary>The last trouble, while it is fresh.</summary>
    public string? Latest
    {
        get
        {
            lock (gate) return last is var (cause, at) && Stopwatch.GetElapsedTime(at) < LogInterval ? cause : null;
        }
    }

    /// <summary>Repeats a step until the silo stops.</summary>
    public async Task RepeatAsync(Func<Task> step, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await step();
            }
            catch (Exception trouble)
            {
                await PauseAfterAsync(trouble, stopping);
            }
        }
    }

    public async Task PauseAfterAsync(Exception trouble, CancellationToken stopping)
    {
        if (!stopping.IsCancellationRequested) Note(trouble);
        await Task.Delay(Pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Note(Exception trouble)
    {
        string cause = trouble.GetBaseException().Message.Split('\n')[0];
        lock (gate) last = (Secrets.Redact(cause.Split(';')[0]), Stopwatch.GetTimestamp());
        if (loggedAt != 0 && Stopwatch.GetElapsedTime(loggedAt) < LogInterval) return;
        loggedAt = Stopwatch.GetTimestamp();
        LogRetry(trouble.GetType().Name, cause);
    }

    [LoggerMessage(LogLevel.Warning, "Work was interrupted and will be tried again. {Kind}: {Cause}")]
    private partial void LogRetry(string kind, string cause);
}
