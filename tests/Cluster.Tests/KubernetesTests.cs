using System.Diagnostics;
using System.Text.Json.Nodes;
using k8s;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Shared.CommandLine;
using YamlDotNet.Core;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>The overlays, as far as they can be tried without a cluster.</summary>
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
        Assert.Equal(("None", true), (service.ClusterIP, service.PublishNotReadyAddresses));
        Assert.Empty(service.Selector.Except(coordinator.Template.Metadata.Labels));
        Assert.NotEmpty(service.Selector.Except(workers.Template.Metadata.Labels));
        foreach (var job in new[] { coordinator, workers })
        {
            var (pod, container) = (job.Template.Spec, job.Template.Spec.Containers.Single());
            Assert.Empty(
                manifests.OfType<V1NetworkPolicy>().Single().Spec.PodSelector.MatchLabels.Except(job.Template.Metadata.Labels));
            Assert.Equal((true, false, "Never"), (pod.SecurityContext.RunAsNonRoot, pod.EnableServiceLinks, pod.RestartPolicy));
            Assert.Equal(("Indexed", 1), (job.CompletionMode, job.SuccessPolicy.Rules.Single().SucceededCount));

            // What the API server asks of a back-off for each index, and room to raise the parallelism after every allowed loss.
            Assert.Null(job.BackoffLimit);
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
        var manifests = Parse(Render());
        var (coordinator, workers) = (JobNamed(manifests, "vgpencr-coordinator"), JobNamed(manifests, "vgpencr-workers"));
        var jobFailed = workers.Template.Spec.Containers.Single().Env.Single(each => each.Name == "VGPENCR_JOB_FAILED_EXIT_CODE").Value;
        int[] exitCodes = [.. Enumerable.Range(1, 255)];

        Assert.Equal([jobFailed], exitCodes.Where(code => ActionOn(workers, code) == "FailJob").Select(code => $"{code}"));
        Assert.DoesNotContain(jobFailed, (string[])["1", "2"]);
        Assert.Equal([ExitCodes.Failed, ExitCodes.BadInput], exitCodes.Where(code => ActionOn(coordinator, code) == "FailJob"));
        Assert.Equal("FailIndex", ActionOn(workers, ExitCodes.Terminated));
        foreach (var job in new[] { coordinator, workers })
        {
            // The controller waits 10 s × 2ⁿ after n earlier losses of an index, ignored ones included.
            Assert.All(exitCodes, code => Assert.Equal("FailIndex", ActionOn(job, code, isEvicted: true)));
            Assert.DoesNotContain(exitCodes, code => ActionOn(job, code) == "Ignore");
            Assert.InRange(job.BackoffLimitPerIndex.Value, 0, 2);
        }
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

    [SkippableFact]
    public async Task The_shared_data_overlays_workers_read_the_parts_from_a_read_only_volume()
    {
        Machine.RequireRoot("setpriv");
        var manifests = Parse(Render("shared-data"));
        var pods = new LocalPod(manifests, Scratch["volumes"]);
        var data = pods.VolumeFolder("vgpencr-data");
        TallTable.Simulate(Path.Combine(data, "table"), covariates: 5, parts: 2, rowsEach: 51_000);
        using var network = new TestNetwork(hosts: 2);
        network.Name(0, manifests.OfType<V1Service>().Single().Name());
        var processes = ((string[])["vgpencr-coordinator", "vgpencr-workers"]).Select(name => JobNamed(manifests, name).Template.Spec)
            .Select((pod, host) => Start(network.On(host, pods.Command(pod, pod.Containers.Single())))).ToList();

        await Task.WhenAll(processes.Select(process => process.ExitsWithAsync(0)));
        var results = Path.Combine(pods.VolumeFolder("vgpencr-work"), "results");
        Assert.NotEqual(0, JournalProbe.Units(results, $"worker LIKE '{TestNetwork.AddressOf(1)}:%'", JournalFile.ReadingName));
        Assert.Equal(0, JournalProbe.Units(results, "worker = 'embedded'", JournalFile.ReadingName));
    }

    [SkippableFact]
    public async Task The_pods_own_commands_finish_the_job_through_a_late_name_a_scale_down_and_a_new_coordinator_pod()
    {
        Machine.RequireRoot("setpriv", "curl");
        var manifests = Parse(Render());
        var (coordinatorPod, workerPod) =
            (JobNamed(manifests, "vgpencr-coordinator").Template.Spec, JobNamed(manifests, "vgpencr-workers").Template.Spec);
        var (pods, service) = (new LocalPod(manifests, Scratch["volumes"]), manifests.OfType<V1Service>().Single().Name());
        var results = Path.Combine(pods.VolumeFolder("vgpencr-work"), "results");
        using var network = new TestNetwork(hosts: 4);

        RunningProcess StartPod(int host, V1PodSpec pod)
        {
            foreach (var init in pod.InitContainers ?? [])
            {
                Tool.Run(network.On(host, pods.Command(pod, init))).Succeeded();
            }

            return Start(network.On(host, pods.Command(pod, pod.Containers.Single())));
        }

        // The answers to the liveness and the readiness probe, asked as the kubelet does: by address and port name.
        IEnumerable<string> Probe(int host, V1Container container) =>
            from probe in new[] { container.LivenessProbe.HttpGet, container.ReadinessProbe.HttpGet }
            let port = container.Ports.Single(port => port.Name == probe.Port.Value).ContainerPort
            let url = $"http://{TestNetwork.AddressOf(host)}:{port}{probe.Path}"
            select Tool.Run(network.On(0, new ProcessStartInfo("curl", ["-s", "--noproxy", "*", url]))).Succeeded().Output.Trim();

        var (staying, leaving) = (StartPod(2, workerPod), StartPod(3, workerPod));
        await leaving.EventAsync("waiting-for-route");
        Assert.Equal(["OK", "ServiceUnavailable"], Probe(3, workerPod.Containers.Single()));

        var first = StartPod(0, coordinatorPod);
        await first.EventAsync("waiting-for-workers");
        Assert.Equal(["OK", "OK"], Probe(0, coordinatorPod.Containers.Single()));
        network.Name(0, service);
        await Wait.UntilAsync(() => JournalProbe.Units(results) > 0, () => first.Log + staying.Log);
        first.Signal("TERM");
        leaving.Signal("TERM");
        await first.ExitsWithAsync(ExitCodes.Terminated);
        await leaving.ExitsWithAsync(ExitCodes.Terminated);

        network.Name(1, service);
        var second = StartPod(1, coordinatorPod);
        await second.ExitsWithAsync(0);
        Assert.Single(second.Events("resumed"));
        await staying.ExitsWithAsync(0);
        Assert.Contains("ns(z1, df=4)", await second.Output);
        Assert.True(File.Exists(Path.Combine(results, "model.json")));
        Assert.All($"{first.Log}\n{second.Log}\n{staying.Log}\n{leaving.Log}".Split('\n'), line =>
            Assert.NotNull(JsonNode.Parse(line)["Level"]));
    }

    /// <summary>That of the first rule that matches, as the Job controller takes it.</summary>
    private static string ActionOn(V1JobSpec job, int exitCode, bool isEvicted = false) => job.PodFailurePolicy.Rules.FirstOrDefault(rule =>
        rule.OnExitCodes is { } codes
            ? codes.Values.Contains(exitCode) == (codes.OperatorProperty == "In")
            : isEvicted && rule.OnPodConditions.Any(condition => condition.Type == "DisruptionTarget"))?.Action ?? "Count";

    private static List<object> Parse(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    private static V1JobSpec JobNamed(List<object> manifests, string name) =>
        manifests.OfType<V1Job>().Single(job => job.Name() == name).Spec;

    private string Render(string overlay = "example")
    {
        Machine.Require("kubectl");
        Skip.IfNot(Kubectl("version", "--client").Contains("Kustomize Version"), "This kubectl is older than 1.24.");
        var source = Repository.File("deploy/k8s");
        var files = Directory.GetFiles(source, "*", SearchOption.AllDirectories);
        foreach (var file in files.Where(file => Path.GetExtension(file) is ".yaml" or ".toml"))
        {
            var copy = Scratch["k8s/" + Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        MakeCerts($"k8s/{overlay}/certs");
        return Kubectl("kustomize", Scratch[$"k8s/{overlay}"]);
    }

    private string Kubectl(params string[] arguments)
    {
        // Some builds of kubectl ask a cluster for its version first, and a developer's own must be left alone.
        var command = new ProcessStartInfo("kubectl", arguments) { Environment = { ["KUBECONFIG"] = Scratch["none"] } };
        return Tool.Run(Machine.CanMakeNamespaces ? command.Under("unshare", "--net") : command).Succeeded().Output;
    }
}
