using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>The files of a <see cref="TlsIdentity"/>. The authority's key is not kept, so it can never sign another certificate.</summary>
internal sealed record NewCertificates((string Name, string Pem)[] Files, DateTimeOffset Until)
{
    private const int ValidYears = 2;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    public static NewCertificates Make()
    {
        // A day's margin, for machines whose clocks are behind.
        var (from, until) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(ValidYears));
        using var authority = CreateAuthority(from, until);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var node = RequestForNode(key, authority).Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
        (string Name, string Pem)[] files =
        [
            (TlsIdentity.AuthorityFile, authority.ExportCertificatePem()),
            (TlsIdentity.CertificateFile, node.ExportCertificatePem()),
            (TlsIdentity.KeyFile, key.ExportPkcs8PrivateKeyPem()),
        ];
        return new(files, until);
    }

    private static X509Certificate2 CreateAuthority(DateTimeOffset from, DateTimeOffset until)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest(
            $"CN=vgpencr authority {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request.CreateSelfSigned(from, until);
    }

    private static CertificateRequest RequestForNode(ECDsa key, X509Certificate2 authority) =>
        new("CN=vgpencr node", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions =
            {
                X509BasicConstraintsExtension.CreateForEndEntity(),
                new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true),
                new X509EnhancedKeyUsageExtension(
                    [new Oid(ServerAuthentication), new Oid(ClientAuthentication)], critical: false),
                X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                    authority, includeKeyIdentifier: true, includeIssuerAndSerial: false),
            },
        };
}
