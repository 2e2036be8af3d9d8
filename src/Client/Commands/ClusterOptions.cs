using System.CommandLine;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Client.Commands;

/// <summary>The options by which a command reaches a cluster.</summary>
internal static class ClusterOptions
{
    /// <summary>
    /// A cluster can take a minute to get over a lost host, so a client that has reached it waits this many times longer.
    /// </summary>
    private const int PatienceOnceConnected = 5;

    public static Option<string?> Redis { get; } =
        new("--redis") { Description = "The cluster's Redis: HOST:PORT, or rediss://HOST:PORT for TLS.", HelpName = "ADDRESS" };

    public static Option<string?> Tls { get; } =
        new("--tls") { Description = "A folder of certificates from chub certs, for mutual TLS.", HelpName = "DIR" };

    public static Option<string?> RedisAuthority { get; } = new("--redis-ca")
    {
        Description =
            "The authority of Redis's certificate, if it is neither that of --tls nor, without --tls, one that the system trusts.",
        HelpName = "FILE",
    };

    public static Option<int> Timeout { get; } = Options.Whole("--timeout", "Seconds to wait for the cluster to answer.", 20, 1, 86_400);

    public static Option[] OfClient => [Redis, Tls, RedisAuthority, Timeout];

    /// <summary>Whether a command that can also work by itself is to use a cluster.</summary>
    /// <param name="ofCluster">Further options that only a cluster needs.</param>
    /// <exception cref="SettingException">An option of the other way is given.</exception>
    public static bool IsChosen(ParseResult parsed, params Option[] ofCluster)
    {
        bool onCluster = parsed.GetValue(Redis) is not null;
        Option[] misplaced = onCluster ? [Options.Workers] : [.. ofCluster, .. OfClient];
        return Array.Find(misplaced, parsed.IsGiven) is not { } option ? onCluster : throw (onCluster
            ? new SettingException($"{option.Name} has no effect with --redis.", "Remove it: each silo has its own number of workers.")
            : new SettingException($"{option.Name} has no effect without --redis.", "Remove it, or name the cluster with --redis."));
    }

    public static ClusterAccess AccessOf(ParseResult parsed) => new(
        parsed.GetValue(Redis) ?? Secrets.Variable("CHUB_REDIS")
            ?? throw new SettingException("no cluster is named.", "Give --redis ADDRESS, or set CHUB_REDIS."),
        parsed.GetValue(Tls),
        parsed.GetValue(RedisAuthority));

    /// <param name="submits">Only work must match the silos' engine. What they have stored can be read by any client.</param>
    public static async Task<T> WithClusterAsync<T>(
        ParseResult parsed, bool submits, Func<Caller, Task<T>> use, CancellationToken cancellation)
    {
        TimeSpan patience = TimeSpan.FromSeconds(parsed.GetValue(Timeout));
        await using ClusterClient client = await AwakeClock.RepeatIfPausedAsync(
            () => ClusterClient.ConnectAsync(AccessOf(parsed), patience, CheckEngine, cancellation), cancellation);
        return await use(new Caller(client.Grains, patience * PatienceOnceConnected, cancellation) { Room = client.Room });

        void CheckEngine(string engine)
        {
            if (engine == Codec.EngineVersion) return;
            RefusedException mismatch = Submission.OtherEngine(Codec.EngineVersion, engine);
            Console.Error.WriteLine(submits ? throw mismatch : $"warning: {mismatch.Message}");
        }
    }
}
