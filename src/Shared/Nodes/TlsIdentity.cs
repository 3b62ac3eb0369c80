using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Shared.Nodes;

/// <summary>
/// A node's certificate, and the only authorities that it trusts. Host names play no part: pods have none to speak of.
/// </summary>
internal sealed class TlsIdentity
{
    // The names that Kubernetes and cert-manager use in a TLS Secret.
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    private readonly X509Certificate2Collection _authorities = [];

    /// <summary>Remoting shows a peer only the leaf, so a peer's chain is completed from this node's own.</summary>
    private readonly X509Certificate2Collection _intermediates = [];

    private long _nextWarning;

    private TlsIdentity(string folder)
    {
        _authorities.ImportFromPemFile(Path.Combine(folder, AuthorityFile));
        _intermediates.ImportFromPemFile(Path.Combine(folder, CertificateFile));
        using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));

        // Windows cannot use a key that was read from PEM for TLS.
        Certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    }

    public X509Certificate2 Certificate { get; }

    public static TlsIdentity Load(string folder)
    {
        try
        {
            var identity = new TlsIdentity(folder);
            return identity.FindFault(identity.Certificate) is { } fault
                ? throw new InputException($"{Flag.Tls} {folder}: {CertificateFile} is not valid under {AuthorityFile}: {fault}.")
                : identity;
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{Flag.Tls} {folder} must hold {AuthorityFile}, {CertificateFile} and its {KeyFile}, in PEM format. {fault.Message}",
                fault);
        }
    }

    public bool Trusts(X509Certificate2? peer)
    {
        var fault = peer is null ? "it showed none" : FindFault(peer);

        // A refused peer tries again twice a second.
        var (now, due) = (Environment.TickCount64, Volatile.Read(ref _nextWarning));
        if (fault is not null && now >= due && Interlocked.CompareExchange(ref _nextWarning, now + 30_000, due) == due)
        {
            Logs.Coded("peer-refused")
                .Warning("Refused a peer whose certificate is not valid under {Authority}: {Fault}.", AuthorityFile, fault);
        }

        return fault is null;
    }

    private string? FindFault(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.ExtraStore.AddRange(_intermediates);
        chain.ChainPolicy.ExtraStore.AddRange(_authorities);

        // An authority need not be a root: an issuer that is itself an intermediate may put only its own certificate in ca.crt.
        if (chain.Build(certificate)
            || (chain.ChainStatus.All(status => status.Status is X509ChainStatusFlags.PartialChain or X509ChainStatusFlags.UntrustedRoot)
                && chain.ChainElements.Skip(1).Any(link => _authorities.Any(own => own.RawData.SequenceEqual(link.Certificate.RawData)))))
        {
            return null;
        }

        return chain.ChainStatus.Any(status => status.Status == X509ChainStatusFlags.NotTimeValid)
            ? "it has expired or is not valid yet"
            : "another authority signed it";
    }
}
