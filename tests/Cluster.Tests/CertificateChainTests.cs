using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>Certificates as cert-manager issues them: a leaf of its own for each node, followed by the issuer's.</summary>
public sealed class CertificateChainTests : ClusterTest
{
    private static readonly X509Certificate2 Root = Issue("root", null, isAuthority: true);
    private static readonly X509Certificate2 Issuer = Issue("issuer", Root, isAuthority: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_leaf_with_an_intermediate_works_under_the_root_or_under_that_intermediate(bool trustsRoot)
    {
        var (address, authority) = ($"127.0.0.1:{Machine.FreePort()}", trustsRoot ? Root : Issuer);
        var worker = StartWorker(address, "--tls", Folder("worker", authority, Issuer));
        Tool.Vgpencr(
            "cv", Repository.Reference("additive.csv"), "--formula", "y ~ z1 + z2", "--out", Out, "--listen", address, "--slots", "0",
            "--tls", Folder("coordinator", authority, Issuer)).Succeeded();
        await worker.ExitsWithAsync(0);
    }

    [Fact]
    public void An_intermediate_in_tls_crt_is_no_authority_itself()
    {
        var stranger = Issue("issuer", Issue("root", null, isAuthority: true), isAuthority: true);
        Assert.Contains(
            "another authority", Assert.Throws<InputException>(() => TlsIdentity.Load(Folder("foreign", Root, stranger))).Message);

        var narrow = TlsIdentity.Load(Folder("narrow", Issuer, Issuer, Root));
        Assert.True(narrow.Trusts(Issue("node", Issuer)));
        Assert.All([stranger, Root, Issue("sibling", Root, isAuthority: true), Issue("leaf", Issuer)],
            signer => Assert.False(narrow.Trusts(Issue("node", signer))));
        Assert.False(narrow.Trusts(Issue("expired", Issuer, days: -1)));
    }

    private static X509Certificate2 Issue(string name, X509Certificate2 signer, bool isAuthority = false, int days = 9)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        var generator = X509SignatureGenerator.CreateForECDsa(signer?.GetECDsaPrivateKey() ?? key);
        var now = DateTimeOffset.UtcNow;
        return request.Create(
            signer?.SubjectName ?? request.SubjectName, generator, now.AddDays(-2), now.AddDays(days), RandomNumberGenerator.GetBytes(8))
            .CopyWithPrivateKey(key);
    }

    private string Folder(string name, X509Certificate2 authority, params X509Certificate2[] chain)
    {
        var leaf = Issue(name, chain[0]);
        Directory.CreateDirectory(Scratch[name]);
        Scratch.Write($"{name}/ca.crt", authority.ExportCertificatePem());
        Scratch.Write($"{name}/tls.crt", string.Join('\n', chain.Prepend(leaf).Select(link => link.ExportCertificatePem())));
        Scratch.Write($"{name}/tls.key", leaf.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem());
        return Scratch[name];
    }
}
