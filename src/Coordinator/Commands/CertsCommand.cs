using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary>
/// Makes the folder that --tls names. The authority's key is not kept, so it can never sign another certificate.
/// </summary>
internal static class CertsCommand
{
    private const int ValidYears = 2;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private static readonly Setting<string?> Out = Setting.Path("out", "DIR", "The folder for ca.crt, tls.crt and tls.key.");

    public static ToolCommand Create() =>
        new("certs", "Make an authority and a certificate for mutual TLS between the coordinator and its workers.", [Out], Run)
        {
            Examples = ["vgpencr certs --out certs"],
        };

    private static void Run(Settings settings)
    {
        var folder = settings.Require(Out);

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
        if (files.Select(file => Path.Combine(folder, file.Name)).Prepend(folder).FirstOrDefault(File.Exists) is { } existing)
        {
            throw new InputException($"--out: {existing} exists already. Remove it, or choose another folder.");
        }

        Directory.CreateDirectory(folder);
        foreach (var (name, pem) in files)
        {
            Save(Path.Combine(folder, name), pem, isSecret: name == TlsIdentity.KeyFile);
        }

        Console.WriteLine($"Wrote ca.crt, tls.crt and tls.key, valid until {until:yyyy-MM-dd}.");
        Console.WriteLine(
            $"Copy {folder} to each machine and give it to --tls. Keep it private: its holder can join and read the data.");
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

    private static void Save(string path, string pem, bool isSecret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isSecret && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var writer = new StreamWriter(path, options);
        writer.Write(pem + "\n");
    }
}
