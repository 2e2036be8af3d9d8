using System.Diagnostics;

namespace ChubMackerel.Grains;

/// <summary>
/// The time for which this process has been running. It stands still through Ctrl-Z and while a laptop sleeps, so that a limit that is
/// measured by it does not blame the work for the pause.
/// </summary>
/// <remarks>It is read several times a second, and a longer gap between two readings counts as one second.</remarks>
internal static class AwakeClock
{
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);
    private static readonly Lock Gate = new();
    private static long readAt = Stopwatch.GetTimestamp();
    private static DateTimeOffset now = DateTimeOffset.UnixEpoch;
    private static int pauses;

    static AwakeClock() => new Thread(KeepReading) { IsBackground = true, Name = "chub clock" }.UnsafeStart();

    /// <summary>Only the difference of two readings has a meaning.</summary>
    public static DateTimeOffset Now => Read().Now;

    /// <summary>Does something that is safe to repeat, and again if it failed across a pause, which trips any time-out within.</summary>
    public static async Task<T> RepeatIfPausedAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation)
    {
        for (; ; )
        {
            int before = Read().Pauses;
            try
            {
                return await attempt();
            }
            catch (Exception) when (Read().Pauses > before && !cancellation.IsCancellationRequested)
            {
                // A failure that has another cause comes again.
            }
        }
    }

    private static void KeepReading()
    {
        for (; ; Thread.Sleep(Tick)) Read();
    }

    private static (DateTimeOffset Now, int Pauses) Read()
    {
        lock (Gate)
        {
            long at = Stopwatch.GetTimestamp();
            TimeSpan gap = Stopwatch.GetElapsedTime(readAt, at);
            readAt = at;
            if (gap > LongestGap) pauses++;
            now += gap > LongestGap ? LongestGap : gap;
            return (now, pauses);
        }
    }
}
