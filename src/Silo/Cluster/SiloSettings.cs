using System.Net;
using System.Net.Sockets;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Web;

namespace ChubMackerel.Silo.Cluster;

/// <summary>One silo of a cluster.</summary>
/// <param name="Address">The one address on which it listens, and at which the others reach it.</param>
/// <param name="DashboardPort">0 for no dashboard, studies page or health endpoints.</param>
/// <param name="Insecure">Whether it may listen beyond loopback without TLS or a password.</param>
internal sealed record SiloSettings(
    ClusterAccess Access,
    IPAddress Address,
    int Port,
    int GatewayPort,
    int DashboardPort,
    string? DashboardPassword,
    bool Insecure,
    TimeSpan ProbeTimeout,
    WorkOptions Work)
{
    public string Engine { get; init; } = Codec.EngineVersion;

    /// <summary>A silo knows nothing of reports, so the command that starts it says how they are made.</summary>
    public required ReportMaker Reports { get; init; }

    public bool IsProtected =>
        IPAddress.IsLoopback(Address) || (Access.Identity is not null && (DashboardPort == 0 || DashboardPassword is not null));

    public string DashboardUrl => $"{(Access.Identity is null ? "http" : "https")}://{new IPEndPoint(Address, DashboardPort)}/";

    /// <summary>Refuses what is unsafe or cannot work. It opens no socket.</summary>
    public void CheckSafe()
    {
        if (Address.Equals(IPAddress.Any) || Address.Equals(IPAddress.IPv6Any))
        {
            throw new SettingException(
                $"--address {Address} is not one at which other silos can reach this one.", "Give this machine's own address or name.");
        }

        if (!IsProtected && !Insecure)
        {
            throw new SettingException(
                $"on {Address} a silo needs {(Access.Identity is null ? "mutual TLS" : "a dashboard password")}.",
                $"Make certificates with chub certs and give --tls, and set {Secrets.DashboardPassword} or "
                + $"{Secrets.DashboardPassword}_FILE. On a network that you trust wholly, --insecure waives both.");
        }

        if (Port == GatewayPort || Port == DashboardPort || GatewayPort == DashboardPort)
        {
            throw new SettingException(
                "two of the silo's ports are the same.", "Give --port, --gateway-port and --dashboard-port different numbers.");
        }

        if (Access.Identity is { CanServe: false })
        {
            throw new SettingException(
                "--tls names a client's certificate, which cannot serve.", "Give the silo folder that chub certs made.");
        }
    }

    /// <summary>On Linux, Orleans would share a port with another silo and say nothing.</summary>
    public void CheckPortsAreFree()
    {
        CheckFree("--port", Port);
        CheckFree("--gateway-port", GatewayPort);
        if (DashboardPort > 0) CheckFree("--dashboard-port", DashboardPort);
    }

    private void CheckFree(string option, int port)
    {
        try
        {
            using var socket = new Socket(Address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(Address, port));
        }
        catch (SocketException cause)
        {
            throw new SettingException(
                $"the silo cannot listen on {new IPEndPoint(Address, port)}: {cause.Message}.",
                $"Choose another {option}, or check --address.");
        }
    }
}
