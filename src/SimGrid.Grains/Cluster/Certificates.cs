using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using SimGrid.Grains.Hosting;
using SimGrid.Inputs.Messages;

namespace SimGrid.Grains.Cluster;

/// <summary>An authority's certificate, and a member's with its key, as PEM.</summary>
internal sealed record CertificateTexts(string Authority, string Certificate, string Key);

/// <summary>The means of mutual TLS. A peer is trusted if the cluster's own authority signed it, whatever its address.</summary>
public sealed class Certificates
{
    public const string Variable = "SIMGRID_TLS";

    private const string AuthorityFile = "ca.crt", CertificateFile = "tls.crt", KeyFile = "tls.key";
    private const int Years = 10;

    private readonly X509Certificate2Collection _authorities = [];
    private readonly X509Certificate2 _own;

    /// <exception cref="CryptographicException">They are damaged, have expired or do not belong together.</exception>
    internal Certificates(CertificateTexts texts)
    {
        _authorities.ImportFromPem(texts.Authority);
        using var pem = X509Certificate2.CreateFromPem(texts.Certificate, texts.Key);

        // Windows cannot use a key in TLS as it comes from PEM.
        _own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        if (!Trusts(_own))
        {
            throw new CryptographicException($"{CertificateFile} has expired, or {AuthorityFile} did not sign it");
        }
    }

    public static Certificates Read(string folder)
    {
        try
        {
            return new Certificates(new CertificateTexts(Text(AuthorityFile), Text(CertificateFile), Text(KeyFile)));
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                new Place(folder),
                $"this must be a folder with {AuthorityFile}, {CertificateFile} and {KeyFile}, as 'simgrid certificates' makes "
                + $"it ({error.Message})");
        }

        string Text(string name) => File.ReadAllText(Path.Combine(folder, name));
    }

    /// <summary>Makes an authority and one certificate for all workers and clients. The authority's key is not kept.</summary>
    public static void Create(string folder)
    {
        if (Array.Find([AuthorityFile, CertificateFile, KeyFile], name => Path.Exists(Path.Combine(folder, name))) is { } old)
        {
            throw new InputException(new Place(folder), $"{old} is there already; give a new folder");
        }

        var texts = Generate();
        Directory.CreateDirectory(folder);
        WriteSecret(Path.Combine(folder, KeyFile), texts.Key + "\n");
        File.WriteAllText(Path.Combine(folder, CertificateFile), texts.Certificate + "\n");
        File.WriteAllText(Path.Combine(folder, AuthorityFile), texts.Authority + "\n");
    }

    internal static CertificateTexts Generate()
    {
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var to = DateTimeOffset.UtcNow.AddYears(Years);
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = AuthorityRequest(authorityKey).CreateSelfSigned(from, to);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var serialNumber = RandomNumberGenerator.GetBytes(16);
        using var certificate = MemberRequest(key).Create(authority, from, to, serialNumber);
        return new CertificateTexts(
            authority.ExportCertificatePem(), certificate.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
    }

    /// <summary>Opens TLS to a server as a member would. Throws if either does not trust the other.</summary>
    internal Task Handshake(SslStream stream, CancellationToken stop) => stream.AuthenticateAsClientAsync(
        new SslClientAuthenticationOptions
        {
            TargetHost = Silos.ServiceId,
            ClientCertificates = [_own],
            CertificateChainPolicy = Policy(),
            RemoteCertificateValidationCallback = (_, certificate, _, _) => Trusts(certificate as X509Certificate2),
        },
        stop);

    internal void Apply(TlsOptions options)
    {
        options.LocalCertificate = _own;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => Trusts(certificate);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = Silos.ServiceId;

        // The stream builds a chain of its own first, and must not fetch what an unknown certificate points to.
        options.OnAuthenticateAsServer = (_, server) =>
            ((SslServerAuthenticationOptions)server.SslServerAuthenticationOptions).CertificateChainPolicy = Policy();
    }

    private static CertificateRequest AuthorityRequest(ECDsa key)
    {
        var request = new CertificateRequest($"CN=SimGrid authority {Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        return request;
    }

    private static CertificateRequest MemberRequest(ECDsa key)
    {
        var asServer = new Oid("1.3.6.1.5.5.7.3.1");
        var asClient = new Oid("1.3.6.1.5.5.7.3.2");
        var request = new CertificateRequest("CN=simgrid", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([asServer, asClient], critical: false));
        return request;
    }

    /// <summary>Makes a new file that only its owner can read.</summary>
    internal static void WriteSecret(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var writer = new StreamWriter(path, options);
        writer.Write(text);
    }

    private X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_authorities);
        return policy;
    }

    private bool Trusts(X509Certificate2? certificate)
    {
        using var chain = new X509Chain { ChainPolicy = Policy() };
        return certificate is not null && chain.Build(certificate);
    }
}
