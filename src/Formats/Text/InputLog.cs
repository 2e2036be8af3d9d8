namespace ChubMackerel.Formats.Text;

/// <summary>Tells a listener of every path that a reading depends on, before it is looked at, even if the reading fails.</summary>
internal static class InputLog
{
    private static readonly AsyncLocal<Action<string>?> Listener = new();

    public static T During<T>(Func<T> read, Action<string> listener)
    {
        Listener.Value = listener;
        try
        {
            return read();
        }
        finally
        {
            Listener.Value = null;
        }
    }

    /// <param name="path">Of a file or a folder, which need not exist.</param>
    public static void Note(string path) => Listener.Value?.Invoke(path);
}
