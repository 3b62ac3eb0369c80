using YamlDotNet.RepresentationModel;
using static VgpencrCluster.Coordinator.Kubernetes.Yaml;

namespace VgpencrCluster.Coordinator.Kubernetes;

/// <summary>How pods find an object store, prove who they are, and are let through to it.</summary>
/// <param name="Secret">Its keys become variables. It may name an endpoint too.</param>
/// <param name="Endpoint">Of a store other than Amazon's.</param>
/// <param name="Region">Of the bucket.</param>
/// <param name="ServiceAccount">Of all pods.</param>
internal sealed record StoreAccess(string? Secret, Uri? Endpoint, string? Region, string? ServiceAccount)
{
    private const int Http = 80, Https = 443;

    /// <summary>Where Amazon's nodes hand out credentials: the instance's own, and those of EKS Pod Identity.</summary>
    private static readonly string[] CredentialServers = ["169.254.169.254/32", "169.254.170.23/32"];

    public void Grant(JobManifest job)
    {
        if (Secret is not null)
        {
            job.Container.ListAt("envFrom").Add(Map(("secretRef", Map(("name", Text(Secret))))));

            // A Secret with the wrong keys must be reported, and not replaced by the node's own rights.
            job.AddVariable("AWS_EC2_METADATA_DISABLED", "true");
        }

        if (Endpoint is not null)
        {
            job.AddVariable("AWS_ENDPOINT_URL_S3", Endpoint.OriginalString);
        }

        if (Region is not null)
        {
            job.AddVariable("AWS_REGION", Region);
        }
    }

    /// <summary>A NetworkPolicy knows no host names, so these go by the port.</summary>
    public IEnumerable<YamlMappingNode> EgressRules()
    {
        if (Endpoint is null && Secret is not null)
        {
            yield return Map(("ports", List(Map(("protocol", "TCP")))));
            yield break;
        }

        yield return Map(Ports(Endpoint is null ? [Https] : Secret is null ? [Endpoint.Port, Https] : [Endpoint.Port]));
        if (PodsOfService() is { } pods)
        {
            yield return Map(("to", List(pods)));
        }

        if (Secret is null)
        {
            yield return Map(("to", List(CredentialServers.Select(range => Map(("ipBlock", Map(("cidr", range))))))), Ports([Http]));
        }
    }

    private static (string, YamlNode) Ports(int[] ports) => ("ports", List(ports.Distinct().Select(port => Map(("port", Number(port))))));

    /// <summary>A policy sees the port of a Service's pods, which may not be the Service's own.</summary>
    private YamlMappingNode? PodsOfService() => (Endpoint?.HostNameType == UriHostNameType.Dns ? Endpoint.Host.Split('.') : []) switch
    {
        [_] => Map(("podSelector", Map())),
        [_, var space] => InNamespace(space),
        var labels when Array.IndexOf(labels, "svc") is > 1 and var at => InNamespace(labels[at - 1]),
        _ => null,
    };

    private static YamlMappingNode InNamespace(string name) =>
        Map(("namespaceSelector", Map(("matchLabels", Map(("kubernetes.io/metadata.name", Text(name)))))));
}
