using k8s;
using k8s.Models;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Makes manifests by <c>vgpencr kubernetes</c>, and shortens their waits.</summary>
internal static class Printout
{
    /// <summary>The name of an analysis that has its namespace to itself.</summary>
    public const string Name = "visits";

    public static string Print(this Tenant tenant, string job, int workers, params string[] options) =>
        tenant.Print(Name, job, workers, options);

    public static string Print(this Tenant tenant, string name, string job, int workers, params string[] options)
    {
        var printed = Tool.Vgpencr(
        [
            "kubernetes", "--job", tenant.Scratch.Write(name + ".toml", job), "--image", "registry.example.org/vgpencr:test",
            "--name", name, "--workers", $"{workers}", .. options,
        ]).Succeeded();
        Assert.Equal("", printed.Errors);
        return printed.Output;
    }

    public static string WithCoordinatorTimeout(this string yaml, int seconds) => yaml.WithJob(
        "workers",
        job => job.Template.Spec.Containers.Single().Env.Single(each => each.Name == "VGPENCR_COORDINATOR_TIMEOUT").Value = $"{seconds}");

    /// <summary>Pods stay on an unreachable node for one second. The workers would get Kubernetes' default of 5 minutes.</summary>
    public static string WithShortTolerations(this string yaml) => yaml
        .WithJob("coordinator", job => job.Template.Spec.Tolerations.ToList().ForEach(toleration => toleration.TolerationSeconds = 1))
        .WithJob("workers", job => job.Template.Spec.Tolerations =
            [new() { Key = "node.kubernetes.io/unreachable", OperatorProperty = "Exists", Effect = "NoExecute", TolerationSeconds = 1 }]);

    public static string WithJob(this string yaml, string role, Action<V1JobSpec> change)
    {
        var objects = KubernetesYaml.LoadAllFromString(yaml, strict: true);
        change(objects.OfType<V1Job>().Single(job => job.Name().EndsWith(role, StringComparison.Ordinal)).Spec);
        return string.Join("\n---\n", objects.Select(KubernetesYaml.Serialize));
    }
}
