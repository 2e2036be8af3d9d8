using System.Collections.Concurrent;
using System.Diagnostics;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Client.Watching;

/// <summary>Files, and the lists of names in folders, each as it was just before it was read.</summary>
/// <remarks>
/// They are polled, because a system's notices of change do not cross network drives and containers' mounts, and editors differ in how
/// they replace a file.
/// </remarks>
internal sealed class WatchedFiles
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    private readonly ConcurrentDictionary<string, string> stamps = new();

    /// <summary>It need not exist yet.</summary>
    public void Add(string path) => stamps.TryAdd(path, StampOf(path));

    /// <summary>Waits until one has changed, and then until none is still being written.</summary>
    public async Task AwaitSaveAsync(CancellationToken cancellation)
    {
        for (string[] last = []; ;)
        {
            long began = Stopwatch.GetTimestamp();
            string[] changes = [.. from file in stamps let stamp = StampOf(file.Key) where stamp != file.Value select stamp];
            if (changes.Length > 0 && changes.SequenceEqual(last)) return;
            last = changes;

            // Many files, or a slow drive, are asked less often.
            await Task.Delay(Interval + 10 * Stopwatch.GetElapsedTime(began), cancellation);
        }
    }

    private static string StampOf(string path)
    {
        try
        {
            if (!Directory.Exists(path)) return StampOfFile(path);
            IEnumerable<string> names = Directory.GetFileSystemEntries(path).Where(name => !UserFiles.IsClutter(name));
            return string.Join('\n', names.Order(StringComparer.Ordinal));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return "unreadable";
        }
    }

    private static string StampOfFile(string path)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is not null) file = new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        return file.Exists ? $"{file.LastWriteTimeUtc.Ticks} {file.Length}" : "missing";
    }
}
