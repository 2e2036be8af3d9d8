using System.Net;
using System.Security.AccessControl;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Security.Principal;

namespace ChubMackerel.Silo.Cluster;

/// <summary>Makes a cluster's own authority, and a folder of credentials for each of its three kinds of member.</summary>
internal static class CertificateAuthority
{
    private static readonly Oid Server = new(Identity.ServerUse), Client = new(Identity.ClientUse);

    /// <param name="hosts">The names and addresses at which Redis and the dashboard are reached, besides loopback.</param>
    public static void Create(string folder, IEnumerable<string> hosts, int days)
    {
        X509Extension names = Names(["localhost", "127.0.0.1", "::1", .. hosts]);
        DateTimeOffset from = DateTimeOffset.UtcNow.AddDays(-1);
        DateTimeOffset until = DateTimeOffset.UtcNow.AddDays(days);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 authority =
            Request($"chub authority {Guid.NewGuid():N}", authorityKey, isAuthority: true).CreateSelfSigned(from, until);
        Write(Path.Join(folder, "authority"), Identity.AuthorityFile, authority.ExportCertificatePem());
        Write(Path.Join(folder, "authority"), "ca.key", authorityKey.ExportPkcs8PrivateKeyPem());

        Issue("silo", [Server, Client]);
        Issue("client", [Client]);
        Issue("redis", [Server]);

        void Issue(string member, OidCollection uses)
        {
            using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            CertificateRequest request = Request($"chub {member}", key, isAuthority: false);
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
            if (uses[0] == Server) request.CertificateExtensions.Add(names);
            using X509Certificate2 certificate = request.Create(authority, from, until, [1, .. RandomNumberGenerator.GetBytes(15)]);
            Write(Path.Join(folder, member), Identity.AuthorityFile, authority.ExportCertificatePem());
            Write(Path.Join(folder, member), Identity.CertificateFile, certificate.ExportCertificatePem());
            Write(Path.Join(folder, member), Identity.KeyFile, key.ExportPkcs8PrivateKeyPem());
        }
    }

    private static CertificateRequest Request(string name, ECDsa key, bool isAuthority)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static X509Extension Names(IEnumerable<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (string host in hosts.Distinct())
        {
            if (IPAddress.TryParse(host, out IPAddress? address)) names.AddIpAddress(address);
            else if (Uri.CheckHostName(host) == UriHostNameType.Dns) names.AddDnsName(host);
            else throw new SettingException(
                $"--host {host} is neither a host name nor an IP address.", "Give it without a scheme or a port.");
        }

        return names.Build();
    }

    /// <summary>A key can be read by its owner alone.</summary>
    private static void Write(string folder, string name, string pem)
    {
        Directory.CreateDirectory(folder);
        string path = Path.Join(folder, name);
        using var writer = new StreamWriter(Path.GetExtension(name) == ".key" ? CreatePrivate(path) : File.Open(path, FileMode.CreateNew));
        writer.Write($"{pem}\n");
    }

    private static FileStream CreatePrivate(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode ownerAlone = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            return new(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = ownerAlone });
        }

        using WindowsIdentity owner = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(owner.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, 4096, FileOptions.None, security);
    }
}
