using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using StackExchange.Redis;

namespace ChubMackerel.Silo.Cluster;

/// <summary>How a silo or a client reaches a cluster: its Redis, and the identity that it shows.</summary>
internal sealed class ClusterAccess
{
    /// <summary>The first part of every key in Redis.</summary>
    public const string Name = "chub";

    private readonly Uri redis;
    private readonly string? password;
    private readonly X509Certificate2? redisAuthority;

    /// <param name="address">HOST:PORT, or redis:// or rediss:// (TLS) and then HOST:PORT/DATABASE.</param>
    public ClusterAccess(string address, string? tlsFolder = null, string? redisAuthorityFile = null)
    {
        // The address is never repeated in a message: it may have a password in it.
        if (address.AsSpan().IndexOfAny("@,=") >= 0)
        {
            throw new SettingException(
                "--redis takes an address, without a password or options.",
                $"Put the password in {Secrets.RedisPassword} or {Secrets.RedisPassword}_FILE.");
        }

        redis = Uri.TryCreate(
            address.Contains("://", StringComparison.Ordinal) ? address : $"redis://{address}", UriKind.Absolute, out Uri? uri)
            && uri is { Scheme: "redis" or "rediss", Host.Length: > 0, Port: not 0, Query: "" } && DatabaseOf(uri) >= 0
            ? uri
            : throw new SettingException("--redis is not an address.", "Write HOST:PORT, or rediss://HOST:PORT for TLS.");
        if (redisAuthorityFile is not null && !UsesRedisTls)
        {
            throw new SettingException("--redis-ca is given, but the address is not for TLS.", "Write rediss://HOST:PORT.");
        }

        password = Secrets.Read(Secrets.RedisPassword);
        Identity = tlsFolder is null ? null : Identity.Load(tlsFolder);
        redisAuthority = redisAuthorityFile is null ? Identity?.Authority : Identity.LoadAuthority(redisAuthorityFile);
    }

    public Identity? Identity { get; }

    public string RedisAddress => $"{redis.Host}:{Port}";

    /// <summary>Whether studies would cross a network in the clear, or lie open to whoever can reach Redis.</summary>
    public bool IsRedisExposed => !redis.IsLoopback && (!UsesRedisTls || password is null);

    private bool UsesRedisTls => redis.Scheme == "rediss";

    private int Port => redis.Port > 0 ? redis.Port : 6379;

    public static void NameCluster(ClusterOptions cluster) => cluster.ClusterId = cluster.ServiceId = Name;

    /// <summary>Keeps Orleans' membership table on a connection that the caller owns.</summary>
    public static Action<RedisClusteringOptions> MembershipOn(IConnectionMultiplexer connection) => options =>
    {
        options.ConfigurationOptions = new ConfigurationOptions();
        options.CreateMultiplexer = _ => Task.FromResult((connection, true));
    };

    /// <summary>A connection that has answered once. It reconnects by itself after an outage.</summary>
    /// <exception cref="IOException">Redis did not answer in time, or refused.</exception>
    public async Task<IConnectionMultiplexer> ConnectAsync(TimeSpan patience, CancellationToken cancellation)
    {
        ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(Options(patience)).WaitAsync(cancellation);
        for (DateTimeOffset deadline = DateTimeOffset.UtcNow + patience; ; await Task.Delay(200, cancellation))
        {
            try
            {
                await connection.GetDatabase().KeyExistsAsync(Name).WaitAsync(cancellation);
                return connection;
            }
            catch (Exception cause) when (cause is RedisException or RedisTimeoutException)
            {
                string all = cause.ToString();
                bool isPassword = all.Contains("NOAUTH", StringComparison.Ordinal) || all.Contains("WRONGPASS", StringComparison.Ordinal);
                if (!isPassword && DateTimeOffset.UtcNow < deadline) continue;

                await connection.DisposeAsync();
                throw new IOException(isPassword
                    ? $"Redis at {RedisAddress} refused the password. Set {Secrets.RedisPassword} or {Secrets.RedisPassword}_FILE."
                    : $"Redis at {RedisAddress} did not answer within {patience.TotalSeconds} s. "
                      + "Check that it runs, that the address starts with rediss:// "
                      + "if and only if it uses TLS, and its certificate and password. "
                      + $"({cause.GetBaseException().Message.Split([';', '\n'])[0]})");
            }
        }
    }

    private static int DatabaseOf(Uri uri) =>
        uri.AbsolutePath is "/" or "" ? 0 : int.TryParse(uri.AbsolutePath[1..], out int database) ? database : -1;

    private ConfigurationOptions Options(TimeSpan patience) => new()
    {
        EndPoints = { { redis.DnsSafeHost, Port } },
        DefaultDatabase = DatabaseOf(redis),
        User = Secrets.Variable("CHUB_REDIS_USER"),
        Password = password,
        AbortOnConnectFail = false,
        AllowAdmin = true, // for INFO
        BacklogPolicy = BacklogPolicy.FailFast,
        ConnectRetry = 1,
        ConnectTimeout = (int)Math.Min(patience.TotalMilliseconds, 5000),
        AsyncTimeout = 15_000,
        ReconnectRetryPolicy = new LinearRetry(1000),
        Ssl = UsesRedisTls,
        SslClientAuthenticationOptions = _ => new SslClientAuthenticationOptions
        {
            TargetHost = redis.DnsSafeHost,
            CertificateChainPolicy = redisAuthority is null ? null : Identity.TrustOnly(redisAuthority),
            ClientCertificates = Identity is null ? null : [Identity.Certificate],
        },
    };
}
