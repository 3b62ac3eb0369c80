using k8s.Models;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>The Job that has this name now, and its pods.</summary>
internal sealed class BatchJob(Tenant tenant, string name)
{
    public string Name => name;

    public V1Job Object => tenant.Plane.Jobs.In(tenant.Name).SingleOrDefault(job => job.Name() == name);

    /// <summary>Those whose program has started, in the order in which their nodes took them.</summary>
    public List<RunningPod> Pods => [.. tenant.Pods.Where(pod => pod.Process is not null && Owns(pod.Object))];

    /// <summary>Those that exist, and that no node has taken.</summary>
    public List<V1Pod> Unplaced => [.. tenant.Plane.Pods.In(tenant.Name).Where(pod => Owns(pod) && pod.Spec.NodeName is null)];

    public V1JobCondition End =>
        Object?.Status.Conditions?.FirstOrDefault(condition => condition is { Type: "Complete" or "Failed", Status: "True" });

    public async Task<RunningPod> PodAsync(int number)
    {
        await tenant.UntilAsync(() => Pods.Count > number || End is not null, $"pod {number} of {name}");
        Assert.True(Pods.Count > number, $"{name} ended without pod {number}.");
        return Pods[number];
    }

    public async Task EndsAsync(string type, string reason)
    {
        await tenant.UntilAsync(() => End is not null, $"the end of {name}");
        Assert.Equal((name, type, reason), (name, End.Type, End.Reason));
    }

    public void Scale(int parallelism) => tenant.Kubectl("patch", "job", name, "-p", $$$"""{"spec":{"parallelism":{{{parallelism}}}}}""");

    private bool Owns(V1Pod pod) => Object is { } job && pod.GetLabel("batch.kubernetes.io/controller-uid") == job.Uid();
}
