using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using ChubMackerel.Client.Reports;
using ChubMackerel.Silo.Cluster;
using ChubMackerel.Silo.Compute;

namespace ChubMackerel.Client.Commands;

internal static class SiloCommand
{
    /// <param name="adjust">Lets a test watch or disturb the silo's work.</param>
    public static Command Create(Func<SiloSettings, SiloSettings>? adjust = null)
    {
        Option<int> workers = Options.Whole("--workers", "How many fits run at once.", Environment.ProcessorCount, 0, 1024);
        Option<int> port = Options.Whole("--port", "The port for other silos.", 11111, 1, 65535);
        Option<int> gatewayPort = Options.Whole("--gateway-port", "The port for clients.", 30000, 1, 65535);
        Option<int> dashboardPort = Options.Whole(
            "--dashboard-port", "The port of the studies page, the dashboard and the health endpoints; 0 for none.", 8080, 0, 65535);
        Option<int> unitTimeout = Options.Whole("--unit-timeout", "Seconds after which a unit of work counts as hung.", 3600, 1, 86_400);
        Option<int> probeTimeout =
            Options.Whole("--probe-timeout", "Seconds in which another silo must answer a probe. Three misses count it as dead.", 5, 1, 60);
        var insecure = new Option<bool>("--insecure")
        {
            Description = "Allow an address other than loopback without TLS or a dashboard password.",
        };
        var address = new Option<string>("--address")
        {
            Description = "The IP address or host name on which to listen, and at which others reach this silo.",
            HelpName = "HOST",
            DefaultValueFactory = _ => "127.0.0.1",
        };

        var command = new Command("silo", "Join or found a cluster, and work on its studies until stopped.")
        {
            ClusterOptions.Redis,
            workers,
            address,
            port,
            gatewayPort,
            dashboardPort,
            ClusterOptions.Tls,
            ClusterOptions.RedisAuthority,
            insecure,
            unitTimeout,
            probeTimeout,
        };
        command.SetAction((parsed, stop) =>
        {
            var settings = new SiloSettings(
                ClusterOptions.AccessOf(parsed),
                Resolve(parsed.GetRequiredValue(address)),
                parsed.GetValue(port),
                parsed.GetValue(gatewayPort),
                parsed.GetValue(dashboardPort),
                Secrets.Read(Secrets.DashboardPassword),
                parsed.GetValue(insecure),
                TimeSpan.FromSeconds(parsed.GetValue(probeTimeout)),
                new WorkOptions(parsed.GetValue(workers)) { UnitTimeout = TimeSpan.FromSeconds(parsed.GetValue(unitTimeout)) })
            {
                Reports = ServedReports.FilesAsync,
            };
            return ClusterSilo.RunAsync(adjust?.Invoke(settings) ?? settings, stop);
        });
        return command;
    }

    private static IPAddress Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out IPAddress? address)
                ? address
                : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First();
        }
        catch (Exception cause) when (cause is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new SettingException(
                $"--address {host} is neither an IP address nor a known host name.", "Give this machine's own address.");
        }
    }
}
