using k8s;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Cluster.Tests.Kubernetes;
using VgpencrCluster.Shared.CommandLine;
using YamlDotNet.Core;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>The overlays, as far as they can be checked without root. <see cref="ControlPlaneTests"/> runs them.</summary>
public sealed class KubernetesTests : ClusterTest
{
    [SkippableTheory]
    [InlineData("example")]
    [InlineData("shared-data")]
    public void The_manifests_fit_the_api_models_strictly_and_fit_each_other(string overlay)
    {
        var yaml = Render(overlay) + "---\n" + File.ReadAllText(Repository.File("deploy/k8s/files-pod.yaml"));
        Assert.ThrowsAny<YamlException>(() => Parse(yaml.Replace("backoffLimit", "backOffLimit")));
        var manifests = Parse(yaml);
        var (coordinator, workers) = (JobNamed(manifests, "vgpencr-coordinator"), JobNamed(manifests, "vgpencr-workers"));

        var service = manifests.OfType<V1Service>().Single().Spec;
        Assert.Equal("None", service.ClusterIP);
        Assert.Empty(service.Selector.Except(coordinator.Template.Metadata.Labels));
        Assert.NotEmpty(service.Selector.Except(workers.Template.Metadata.Labels));
        foreach (var job in new[] { coordinator, workers })
        {
            var (pod, container) = (job.Template.Spec, job.Template.Spec.Containers.Single());
            Assert.Empty(
                manifests.OfType<V1NetworkPolicy>().Single().Spec.PodSelector.MatchLabels.Except(job.Template.Metadata.Labels));
            Assert.Equal((true, false, "Never"), (pod.SecurityContext.RunAsNonRoot, pod.EnableServiceLinks, pod.RestartPolicy));

            // There is room to raise the parallelism after every allowed loss.
            Assert.InRange(job.Completions.Value, job.MaxFailedIndexes.Value + (10 * job.Parallelism.Value), 100_000);
            Assert.All([container.Resources.Requests, container.Resources.Limits], amounts =>
                Assert.Equal(["cpu", "memory"], amounts.Keys));
            Assert.All([container, .. pod.InitContainers ?? []], each =>
                Assert.StartsWith("registry.example.org/vgpencr:", each.Image));
        }
    }

    [SkippableFact]
    public void Evictions_add_no_delay_and_only_a_failed_job_fails_the_workers_job()
    {
        var workers = JobNamed(Parse(Render()), "vgpencr-workers");
        var jobFailed = workers.Template.Spec.Containers.Single().Env.Single(each => each.Name == "VGPENCR_JOB_FAILED_EXIT_CODE").Value;
        int[] exitCodes = [.. Enumerable.Range(1, 255)];

        Assert.Equal([jobFailed], exitCodes.Where(code => ActionOn(workers, code) == "FailJob").Select(code => $"{code}"));
        Assert.DoesNotContain(jobFailed, (string[])["1", "2"]);
        Assert.Equal("FailIndex", ActionOn(workers, ExitCodes.Terminated));

        // The controller waits 10 s × 2ⁿ after n earlier losses of an index, ignored ones included.
        Assert.All(exitCodes, code => Assert.Equal("FailIndex", ActionOn(workers, code, isEvicted: true)));
        Assert.DoesNotContain(exitCodes, code => ActionOn(workers, code) == "Ignore");
        Assert.InRange(workers.BackoffLimitPerIndex.Value, 0, 2);
    }

    [SkippableFact]
    public void The_example_fits_beside_a_control_plane_on_a_node_with_two_cpus()
    {
        var jobs = Parse(Render()).OfType<V1Job>().Select(job => job.Spec).ToList();
        double Requested(string resource) => jobs.Sum(job => job.Parallelism.Value
            * job.Template.Spec.Containers.Concat(job.Template.Spec.InitContainers ?? [])
                .Max(each => each.Resources.Requests[resource].ToDouble()));

        // kind's own pods ask for 0.95 CPUs.
        Assert.InRange(Requested("cpu"), 0.1, 2 - 0.95);
        Assert.InRange(Requested("memory"), 1 << 28, 1.5 * (1 << 30));
    }

    /// <summary>That of the first rule that matches, as the Job controller takes it.</summary>
    private static string ActionOn(V1JobSpec job, int exitCode, bool isEvicted = false) => job.PodFailurePolicy.Rules.FirstOrDefault(rule =>
        rule.OnExitCodes is { } codes
            ? codes.Values.Contains(exitCode) == (codes.OperatorProperty == "In")
            : isEvicted && rule.OnPodConditions.Any(condition => condition.Type == "DisruptionTarget"))?.Action ?? "Count";

    private static List<object> Parse(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    private static V1JobSpec JobNamed(List<object> manifests, string name) =>
        manifests.OfType<V1Job>().Single(job => job.Name() == name).Spec;

    private string Render(string overlay = "example") => Overlay.Render(overlay, Scratch);
}
