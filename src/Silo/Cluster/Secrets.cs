using System.Collections.Concurrent;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Secrets come from the environment or from files, never from the command line, which other users can see.</summary>
internal static class Secrets
{
    public const string RedisPassword = "CHUB_REDIS_PASSWORD";
    public const string DashboardPassword = "CHUB_DASHBOARD_PASSWORD";

    private static readonly ConcurrentBag<string> Known = [];

    /// <summary>The value of the variable, or the text of the file that NAME_FILE names, or null.</summary>
    public static string? Read(string name)
    {
        (string? value, string? path) = (Variable(name), Variable($"{name}_FILE"));
        if (value is not null && path is not null) throw new SettingException($"both {name} and {name}_FILE are set.", "Keep one of them.");
        if (path is not null)
        {
            try
            {
                value = File.ReadAllText(path).TrimEnd('\r', '\n');
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
            {
                // The path is not repeated, in case the secret itself was put there by mistake.
                throw new SettingException($"the file that {name}_FILE names cannot be read.", "Check its path and permissions.");
            }

            if (value.Length == 0) throw new SettingException($"the file that {name}_FILE names is empty.", "Put the password in it.");
        }

        if (value is not null) Known.Add(value);
        return value;
    }

    /// <summary>Text with every secret that has been read blanked out, in case a library puts one in a message.</summary>
    public static string Redact(string text) =>
        Known.Aggregate(text, (safe, secret) => safe.Replace(secret, "***", StringComparison.Ordinal));

    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
