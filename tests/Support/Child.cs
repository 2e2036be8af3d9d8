using System.Diagnostics;
using System.Text;

namespace ChubMackerel.Tests.Support;

internal sealed record Finished(int Status, string Output, string Error);

/// <summary>A real process that a test starts, and ends by its id.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    private readonly Process process;
    private readonly StringBuilder output = new(), error = new();

    public Child(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>()) start.Environment[name] = value;
        process = Process.Start(start);
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string ChubPath => Path.Join(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "chub.exe" : "chub");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard error so far.</summary>
    public string Error => Read(error);

    public static Child StartChub(params string[] arguments) => new(ChubPath, arguments);

    public static Task<Finished> ChubAsync(params string[] arguments) => RunAsync(ChubPath, arguments);

    public static async Task<Finished> RunAsync(
        string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
    {
        using var child = new Child(program, arguments, environment);
        return await child.FinishAsync();
    }

    /// <summary>Waits for something that a process is bringing about. The limit only ends a test that has hung.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
        {
            Assert.True(waited.Elapsed < Patience, $"Gave up waiting until {what}.");
        }
    }

    public Task UntilErrorAsync(Func<string, bool> condition, string what) => UntilAsync(
        () =>
        {
            bool hadExited = HasExited;
            if (hadExited) process.WaitForExit();
            bool holds = condition(Error);
            Assert.True(holds || !hadExited, $"The process ended before {what}:\n{Error}");
            return Task.FromResult(holds);
        },
        what);

    public async Task<Finished> FinishAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return new Finished(process.ExitCode, Read(output), Error);
    }

    /// <summary>Sends a signal by name, such as INT or STOP.</summary>
    public async Task SignalAsync(string signal) => Assert.Equal(0, (await RunAsync("sh", ["-c", $"kill -{signal} {Id}"])).Status);

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>The local addresses of the TCP sockets on which the process listens, as Linux writes them.</summary>
    public string[] ListeningSockets()
    {
        string[] open = [.. new DirectoryInfo($"/proc/{Id}/fd").GetFileSystemInfos().Select(descriptor => descriptor.LinkTarget)];
        return
        [
            .. from table in Directory.GetFiles($"/proc/{Id}/net", "tcp*")
               from line in File.ReadLines(table).Skip(1)
               let fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
               where fields[3] == "0A" && open.Contains($"socket:[{fields[9]}]")
               select fields[1],
        ];
    }

    public void Dispose()
    {
        if (!process.HasExited) Kill();
        process.Dispose();
    }

    private static void Append(StringBuilder text, string line)
    {
        lock (text) text.Append(line is null ? "" : $"{line}\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text) return text.ToString();
    }
}
