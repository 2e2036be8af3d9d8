using Microsoft.Extensions.Logging;

namespace ChubMackerel.Silo.Cluster;

/// <summary>A silo's log: one line on standard error for each event, with no secret in it.</summary>
internal sealed class LineLogger : ILoggerProvider, ILogger
{
    private const int LongestLine = 600;

    /// <summary>Warnings that Orleans gives at every start, and that mean nothing here.</summary>
    private static readonly string[] Harmless = ["not running with ServerGC", "ServerGC only kicks in", "has not completed for"];

    public static void Write(string level, string message)
    {
        string line = Secrets.Redact(message).ReplaceLineEndings(" ");
        Console.Error.WriteLine(
            $"{DateTimeOffset.UtcNow:yyyy-MM-dd'T'HH:mm:ss'Z'} {level}: {(line.Length > LongestLine ? $"{line[..LongestLine]}…" : line)}");
    }

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel)) return;
        string message = formatter(state, exception);
        if (Harmless.Any(message.Contains)) return;
        Write(
            logLevel == LogLevel.Warning ? "warning" : "error",
            exception is null ? message : $"{message} ({exception.GetBaseException().Message})");
    }

    public void Dispose()
    {
    }
}
