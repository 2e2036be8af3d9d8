using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace ChubMackerel.Silo.Cluster;

/// <summary>A member's certificate and key, and the authority whose certificates it trusts.</summary>
internal sealed record Identity(X509Certificate2 Authority, X509Certificate2 Certificate)
{
    public const string AuthorityFile = "ca.crt", CertificateFile = "tls.crt", KeyFile = "tls.key";

    /// <summary>The two extended key usages of TLS.</summary>
    public const string ServerUse = "1.3.6.1.5.5.7.3.1", ClientUse = "1.3.6.1.5.5.7.3.2";

    public bool CanServe =>
        Certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>().All(uses => uses.EnhancedKeyUsages[ServerUse] is not null);

    /// <summary>Reads a folder of three PEM files.</summary>
    public static Identity Load(string folder)
    {
        const string cure =
            $"Give --tls a folder with {AuthorityFile}, {CertificateFile} and {KeyFile}, such as the silo or client folder that chub "
            + "certs makes.";
        try
        {
            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            using X509Certificate2 pem = X509Certificate2.CreateFromPemFile(Path.Join(folder, CertificateFile), Path.Join(folder, KeyFile));
            var identity = new Identity(
                LoadAuthority(Path.Join(folder, AuthorityFile)),
                X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null));
            return identity.Trusts(identity.Certificate)
                ? identity
                : throw new SettingException($"the certificate in {folder} has expired, or is not from the authority beside it.", cure);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new SettingException($"the certificates in {folder} cannot be read: {cause.Message}", cure);
        }
    }

    public static X509Certificate2 LoadAuthority(string path)
    {
        try
        {
            return X509Certificate2.CreateFromPem(File.ReadAllText(path));
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new SettingException(
                $"the authority's certificate, {path}, cannot be read: {cause.Message}", "Give a certificate in PEM format.");
        }
    }

    /// <summary>Trusts one authority, and not the system's.</summary>
    public static X509ChainPolicy TrustOnly(X509Certificate2 authority) => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { authority },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };

    /// <summary>Mutual TLS. Members are known by their authority alone, because their addresses change.</summary>
    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = Certificate;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (certificate, _, _) => Trusts(certificate);
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "chub";
    }

    private bool Trusts(X509Certificate2? certificate)
    {
        using var chain = new X509Chain { ChainPolicy = TrustOnly(Authority) };
        return certificate is not null && chain.Build(certificate);
    }
}
