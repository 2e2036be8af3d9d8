using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name)]
public sealed class SecurityTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    /// <summary>This uses the secrets script and the Redis configuration of deploy/, moved to loopback and a temporary folder.</summary>
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task With_TLS_and_passwords_only_our_members_get_in_and_no_secret_is_shown()
    {
        Repository.NeedLinux();
        var chub = new Dictionary<string, string> { ["CHUB"] = Child.ChubPath };
        Assert.Equal(0, (await Child.RunAsync(Path.Join(Repository.Root, "deploy/make-secrets.sh"), [sandbox["s"]], chub)).Status);
        Assert.Equal(0, (await Child.ChubAsync("certs", sandbox["other"])).Status);
        Assert.Equal(2, (await Child.ChubAsync("certs", sandbox["other"])).Status);
        string[] redisSettings = [.. File.ReadLines(Path.Join(Repository.Root, "deploy/redis.conf")).Where(line => line.Length > 0 && line[0] != '#' && line != "dir /data")
            .SelectMany(line => $"--{line}".Split(' '))
            .Select(
                word => word.Replace(
                    "/etc/chub/tls",
                    sandbox["s/certs/redis"]).Replace("/etc/chub", sandbox["s"]).Replace("6379", "PORT").Replace("\"\"", ""))];
        await using var cluster = new Cluster([.. redisSettings, "--tls-auth-clients", "optional"]);
        cluster.Variables["CHUB_REDIS_PASSWORD_FILE"] = sandbox["s/redis-password"];
        string redisPassword = File.ReadAllText(sandbox["s/redis-password"]),
        password = cluster.Variables["CHUB_DASHBOARD_PASSWORD"] = "pässword: of the dashboard";
        string[] redis = ["--redis", $"rediss://{cluster.Address}"], ours = [.. redis, "--tls", sandbox["s/certs/client"]];
        string[] pastRedis = ["list", .. redis, "--redis-ca", sandbox["s/certs/client/ca.crt"], "--timeout", "4"];
        await cluster.StartSilosAsync(2, Child.ChubPath, [.. redis, "--tls", sandbox["s/certs/silo"]]);

        Finished[] runs =
        [
            await cluster.ChubAsync(["run", sandbox.Study, "--out", sandbox["out"], .. ours]),
            await cluster.ChubAsync(pastRedis),
            await cluster.ChubAsync(["list", .. redis, "--tls", sandbox["other/client"], "--timeout", "2"]),
            await Child.RunAsync(
                Child.ChubPath, ["list", .. ours], new Dictionary<string, string> { ["CHUB_REDIS_PASSWORD"] = "not-the-password" }),
            await cluster.ChubAsync("list", "--redis", $"rediss://:{redisPassword}@{cluster.Address}"),
        ];

        Assert.Equal([0, 1, 1, 1, 2], runs.Select(run => run.Status));
        Assert.Contains("they refused this client", runs[1].Error);
        Assert.Contains("refused the password", runs[3].Error);
        Identity client = Identity.Load(sandbox["s/certs/client"]);
        Assert.True(await IsAdmittedAsync(cluster.Silos[0].GatewayPort, client.Authority, client));
        Assert.False(await IsAdmittedAsync(cluster.Silos[0].GatewayPort, client.Authority, Identity.Load(sandbox["other/client"])));
        Assert.False(await IsAdmittedAsync(cluster.Silos[0].GatewayPort, client.Authority, null));
        Assert.False(await IsAdmittedAsync(cluster.Silos[0].Port, client.Authority, Identity.Load(sandbox["other/silo"])));

        using var http =
            new HttpClient(new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = Identity.TrustOnly(client.Authority) } });
        foreach (string path in new[] { "", "studies.js", "api/studies", "orleans/", "orleans/DashboardCounters" })
        {
            Assert.Equal((401, 401, 200), (await GetAsync(path, null), await GetAsync(path, "wrong"), await GetAsync(path, password)));
        }

        Assert.Equal((200, 200), (await GetAsync("health/live", null), await GetAsync("health/ready", null)));
        string[] shown =
        [
            .. runs.Select(run => run.Output + run.Error),
            .. cluster.Silos.Select(silo => silo.Process.Error),
            .. Directory.GetFiles(sandbox["out"], "*", SearchOption.AllDirectories).Select(File.ReadAllText),
        ];
        Assert.All(
            [redisPassword, password, "not-the-password", "PRIVATE KEY"],
            secret => Assert.DoesNotContain(shown, text => text.Contains(secret)));

        async Task<int> GetAsync(string path, string given)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"https://127.0.0.1:{cluster.Silos[0].DashboardPort}/{path}");
            if (given is not null)
            {
                request.Headers.Authorization =
                    new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"anyone:{given}")));
            }

            return (int)(await http.SendAsync(request)).StatusCode;
        }
    }

    [Fact]
    public async Task By_default_a_silo_listens_on_loopback_alone_and_shares_no_port()
    {
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1, Child.ChubPath);
        SiloProcess silo = cluster.Silos[0];
        Finished second = await cluster.StartSilo(Child.ChubPath, inPlaceOf: silo).Process.FinishAsync();
        using var http = new HttpClient { DefaultRequestHeaders = { Host = "elsewhere.example" } };

        Assert.Equal(
            new[] { silo.Port, silo.GatewayPort, silo.DashboardPort }.Select(port => $"0100007F:{port:X4}"),
            silo.Process.ListeningSockets().Order());
        Assert.Equal(2, second.Status);
        Assert.Contains("Choose another --port", second.Error);
        Assert.Equal(HttpStatusCode.Forbidden, (await http.GetAsync(silo.Page, TestContext.Current.CancellationToken)).StatusCode);
        Assert.DoesNotContain("Redis", silo.Process.Error);
    }

    /// <summary>The rule is asked directly, so that nothing is ever bound beyond loopback. 192.0.2.1 is reserved for examples.</summary>
    [Fact]
    public void Beyond_loopback_a_silo_needs_TLS_and_a_dashboard_password()
    {
        CertificateAuthority.Create(sandbox["certs"], [], days: 1);
        var bare = new SiloSettings(
            new ClusterAccess("127.0.0.1:1"), IPAddress.Parse("192.0.2.1"), 1, 2, 3, null, Insecure: false, TimeSpan.Zero, null)
        {
            Reports = null,
        };
        SiloSettings withTls = bare with { Access = new ClusterAccess("127.0.0.1:1", sandbox["certs/silo"]) };

        Assert.Contains("needs mutual TLS", Assert.Throws<SettingException>((bare with { DashboardPassword = "p" }).CheckSafe).Message);
        Assert.Contains("needs a dashboard password", Assert.Throws<SettingException>(withTls.CheckSafe).Message);
        Assert.Throws<SettingException>((bare with { Address = IPAddress.Any, Insecure = true }).CheckSafe);
        Assert.Throws<SettingException>(
            (bare with { Address = IPAddress.Loopback, Access = new ClusterAccess("127.0.0.1:1", sandbox["certs/client"]) }).CheckSafe);
        Assert.All(
            [bare with { Insecure = true }, withTls with { DashboardPassword = "p" }, withTls with { DashboardPort = 0 }],
            settings => Assert.Null(Record.Exception(settings.CheckSafe)));
    }

    /// <summary>
    /// Whether a silo's port keeps the connection of a TLS client that trusts it, so that only the silo's own check is in the way.
    /// </summary>
    private static async Task<bool> IsAdmittedAsync(int port, X509Certificate2 authority, Identity shown)
    {
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, port);
        await using var tls = new SslStream(socket.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
            {
                TargetHost = "localhost",
                CertificateChainPolicy = Identity.TrustOnly(authority),
                LocalCertificateSelectionCallback = (_, _, _, _, _) => shown?.Certificate,
            });
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(3)) > 0;
        }
        catch (TimeoutException)
        {
            return true;
        }
        catch (Exception refusal) when (refusal is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
