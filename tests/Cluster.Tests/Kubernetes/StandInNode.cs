using System.Text.Json.Nodes;
using k8s;
using k8s.Models;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>A node without a kubelet: it registers, keeps its lease, and runs the pods that the scheduler binds to it.</summary>
internal sealed class StandInNode(Tenant tenant, string name)
{
    private const string HostLabel = "kubernetes.io/hostname";

    private readonly HashSet<string> _begun = [];
    private volatile bool _isLost;

    public string Name => name;

    public V1NodeSelector Selector =>
        new() { NodeSelectorTerms = [new() { MatchExpressions = [new() { Key = HostLabel, OperatorProperty = "In", Values = [name] }] }] };

    /// <summary>It neither tells the API server anything nor learns anything from it.</summary>
    public bool IsLost => _isLost;

    /// <summary>The pods that start meanwhile get next to no room in /tmp.</summary>
    public bool HasFullDisk { get; set; }

    private IKubernetes Api => tenant.Plane.Api;

    private List<int> Hosts => [.. tenant.Pods.Where(pod => pod.Node == this).Select(pod => pod.Host)];

    public async Task RegisterAsync(int cpus)
    {
        var room = new Dictionary<string, ResourceQuantity> { ["cpu"] = new($"{cpus}"), ["memory"] = new("64Gi"), ["pods"] = new("110") };
        var labels = new Dictionary<string, string> { [Tenant.NodeLabel] = tenant.Name, [HostLabel] = name };
        await Api.CoreV1.CreateNodeAsync(
            new V1Node { Metadata = new() { Name = name, Labels = labels }, Status = new() { Capacity = room, Allocatable = room } });
        await Api.CoordinationV1.CreateNamespacedLeaseAsync(
            new V1Lease { Metadata = new() { Name = name }, Spec = new() { RenewTime = DateTime.UtcNow } }, "kube-node-lease");
        tenant.Chores.Repeat(TimeSpan.FromSeconds(3), () => _isLost ? Task.CompletedTask : RenewLeaseAsync());
        tenant.Chores.Repeat(TimeSpan.FromSeconds(10), () => _isLost ? Task.CompletedTask : ReportReadyAsync());
        tenant.Chores.Repeat(Chores.Pause, StartNewPods);
    }

    /// <summary>Its pods go on running, and reach each other and their volumes, but no other host.</summary>
    public void Lose()
    {
        _isLost = true;
        Hosts.ForEach(host => tenant.Plane.Network.CutOff(host, Hosts));
    }

    public async Task ReturnAsync()
    {
        Hosts.ForEach(tenant.Plane.Network.Heal);
        _isLost = false;
        await RenewLeaseAsync();
        await ReportReadyAsync();
    }

    private Task StartNewPods()
    {
        foreach (var pod in tenant.Plane.Pods.In(tenant.Name).Where(pod => !_isLost && pod.Spec.NodeName == name && _begun.Add(pod.Uid())))
        {
            tenant.Run(new RunningPod(tenant, this, pod));
        }

        return Task.CompletedTask;
    }

    private Task<V1Lease> RenewLeaseAsync()
    {
        var renewal = new JsonObject { ["spec"] = new JsonObject { ["renewTime"] = $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.ffffff}Z" } };
        return Api.CoordinationV1.PatchNamespacedLeaseAsync(
            new V1Patch(renewal.ToJsonString(), V1Patch.PatchType.MergePatch), name, "kube-node-lease");
    }

    private Task<V1Node> ReportReadyAsync()
    {
        var ready = new V1NodeCondition { Type = "Ready", Status = "True", LastHeartbeatTime = DateTime.UtcNow };
        return Api.CoreV1.PatchNodeStatusAsync(
            new V1Patch(new V1Node { Status = new() { Conditions = [ready] } }, V1Patch.PatchType.MergePatch), name);
    }
}
