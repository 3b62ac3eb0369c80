using System.Diagnostics;
using System.Net;
using k8s;
using k8s.Autorest;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Does for one pod what a kubelet would: it runs the containers, probes and stops them, and reports their state.</summary>
internal sealed class RunningPod(Tenant tenant, StandInNode node, V1Pod pod) : IDisposable
{
    /// <summary>A kubelet leaves this long between SIGTERM and SIGKILL, whatever the grace period.</summary>
    private const long LeastGraceSeconds = 2;

    private readonly List<RunningProcess> _processes = [];

    public StandInNode Node => node;

    public int Host { get; } = tenant.Plane.Network.AddHost();

    public string Address => TestNetwork.AddressOf(Host);

    /// <summary>The main container's, once it has started.</summary>
    public RunningProcess Process { get; private set; }

    /// <summary>The pod as the API server last showed it.</summary>
    public V1Pod Object => tenant.Plane.Pods.Latest(pod);

    public bool IsGone => tenant.Plane.Pods.IsGone(pod);

    public bool WasToldToStop { get; private set; }

    public string Log => string.Join('\n', _processes.ToArray().Select(process => process.Log));

    private V1Container Main => pod.Spec.Containers.Single();

    private ICoreV1Operations Api => tenant.Plane.Api.CoreV1;

    public async Task RunAsync(CancellationToken stopping)
    {
        var local = new LocalPod(tenant, pod, node.HasFullDisk);
        var status = new V1PodStatus { Phase = "Succeeded", InitContainerStatuses = [], ContainerStatuses = [] };
        foreach (var container in (pod.Spec.InitContainers ?? []).Append(Main).TakeWhile(_ => status.Phase == "Succeeded"))
        {
            var process = new RunningProcess(tenant.Plane.Network.On(Host, await local.CommandAsync(container), tenant.HostsFile));
            _processes.Add(process);
            Process = container == Main ? process : null;
            var exitCode = await AttendAsync(process, stopping);
            var end = StatusOf(container, new() { Terminated = new() { ExitCode = exitCode, FinishedAt = DateTime.UtcNow } });
            (container == Main ? status.ContainerStatuses : status.InitContainerStatuses).Add(end);
            status.Phase = exitCode == 0 ? "Succeeded" : "Failed";
        }

        while (node.IsLost)
        {
            await Task.Delay(Chores.Pause, stopping);
        }

        status.Conditions = [Ready(false)];
        if ((await ReportAsync(status))?.DeletionTimestamp() is not null)
        {
            await UnlessGoneAsync(
                Api.DeleteNamespacedPodAsync(pod.Name(), tenant.Name, gracePeriodSeconds: 0, cancellationToken: stopping));
        }
    }

    /// <summary>Asks as a kubelet does: by the pod's address and the port's name.</summary>
    public async Task<bool> PassesAsync(Func<V1Container, V1Probe> probe)
    {
        var request = probe(Main).HttpGet;
        var port = Main.Ports.Single(port => port.Name == request.Port.Value).ContainerPort;
        try
        {
            using var answer = await tenant.Plane.Http.GetAsync($"http://{Address}:{port}{request.Path}");
            return answer.IsSuccessStatusCode;
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException)
        {
            return false;
        }
    }

    public Task EvictAsync() =>
        Api.CreateNamespacedPodEvictionAsync(new V1Eviction { Metadata = new() { Name = pod.Name() } }, pod.Name(), tenant.Name);

    public void Dispose() => _processes.ForEach(process => process.Dispose());

    private static V1PodCondition Ready(bool isReady) => new() { Type = "Ready", Status = $"{isReady}" };

    private static V1ContainerStatus StatusOf(V1Container container, V1ContainerState state) =>
        new() { Name = container.Name, Image = container.Image, ImageID = "", State = state };

    private static async Task<V1Pod> UnlessGoneAsync(Task<V1Pod> request)
    {
        try
        {
            return await request;
        }
        catch (HttpOperationException fault) when (fault.Response.StatusCode == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<int> AttendAsync(RunningProcess process, CancellationToken stopping)
    {
        var running = StatusOf(Main, new() { Running = new() { StartedAt = DateTime.UtcNow } });
        var (killing, probing, nextProbe, failuresLeft) = (DateTime.MaxValue, Task.FromResult(false), DateTime.MinValue, 0);
        for (; process.ExitCode is null; await Task.Delay(Chores.Pause, stopping))
        {
            if (DateTime.UtcNow > killing)
            {
                process.Kill();
            }

            if (node.IsLost)
            {
                continue;
            }

            if (!WasToldToStop && (IsGone || Object.DeletionTimestamp() is not null))
            {
                // The process may end by itself at any moment, so the signal may find none.
                WasToldToStop = true;
                Tool.Run(new ProcessStartInfo("sh", ["-c", $"kill -TERM {process.Id}"]));
                var grace = Object.Metadata.DeletionGracePeriodSeconds ?? pod.Spec.TerminationGracePeriodSeconds.Value;
                killing = DateTime.UtcNow.AddSeconds(Math.Max(LeastGraceSeconds, grace));
            }

            if (process == Process && probing.IsCompleted && DateTime.UtcNow > nextProbe)
            {
                failuresLeft = await probing ? Main.ReadinessProbe.FailureThreshold.Value : failuresLeft - 1;
                var ready = Ready(failuresLeft > 0);
                if (Object.Status.Conditions?.Any(each => (each.Type, each.Status) == (ready.Type, ready.Status)) != true)
                {
                    await ReportAsync(new V1PodStatus { Phase = "Running", Conditions = [ready], ContainerStatuses = [running] });
                }

                (probing, nextProbe) = (PassesAsync(container => container.ReadinessProbe), DateTime.UtcNow.AddSeconds(1));
            }
        }

        return process.ExitCode.Value;
    }

    /// <summary>This kind of patch keeps the conditions that others have set, such as the mark of an eviction.</summary>
    private Task<V1Pod> ReportAsync(V1PodStatus status)
    {
        (status.PodIP, status.PodIPs) = (Address, [new() { Ip = Address }]);
        return UnlessGoneAsync(Api.PatchNamespacedPodStatusAsync(
            new V1Patch(new V1Pod { Status = status }, V1Patch.PatchType.StrategicMergePatch), pod.Name(), tenant.Name));
    }
}
