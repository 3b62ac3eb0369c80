using k8s;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Nodes that fall silent while their pods go on running.</summary>
internal static class LostNodeScenarios
{
    [Scenario("a worker's node becomes unreachable")]
    public static async Task Lost_workers_are_made_up_for_by_parallelism_and_replaced_once_a_node_is_deleted_or_returns(Tenant tenant)
    {
        var (batch, home) = (new Batch(tenant), await tenant.AddNodeAsync(cpus: 1));
        tenant.SlowWorkers();
        await tenant.ApplyAsync(tenant.Print(SampleJob.Long.Text, workers: 2, "--worker-cpu", "2").WithShortTolerations(), home);
        await tenant.AddNodeAsync(cpus: 2);
        await tenant.AddNodeAsync(cpus: 2);
        RunningPod[] lost = [await batch.Workers.PodAsync(0), await batch.Workers.PodAsync(1)];
        await Task.WhenAll(lost.Select(batch.WorkingAsync));

        await tenant.AddNodeAsync();
        Array.ForEach(lost, pod => pod.Node.Lose());
        await tenant.UntilAsync(() => batch.Workers.Object.Status.Terminating == 2, "both pods to be evicted");
        batch.Workers.Scale(3);
        await batch.WorkingAsync(await batch.Workers.PodAsync(2));
        Assert.Equal((false, false, 3), (lost[0].IsGone, lost[1].IsGone, batch.Workers.Pods.Count));

        await tenant.Plane.Api.CoreV1.DeleteNodeAsync(lost[0].Node.Name);
        await batch.WorkingAsync(await batch.Workers.PodAsync(3));
        Assert.Equal((true, false, 4), (lost[0].IsGone, lost[1].IsGone, batch.Workers.Pods.Count));
        Assert.Empty(batch.Workers.Unplaced);

        await lost[1].Node.ReturnAsync();
        await batch.WorkingAsync(await batch.Workers.PodAsync(4));
        tenant.ReleaseWorkers();
        await batch.CompletesAsAsync(SampleJob.Long);
        Assert.Single(batch.Coordinator.Pods);
    }

    [Scenario("the coordinator's node becomes unreachable", "a worker's node becomes unreachable")]
    public static async Task A_new_coordinator_takes_over_from_one_that_still_writes_on_a_lost_node(Tenant tenant)
    {
        var (batch, doomed) = (new Batch(tenant), await tenant.AddNodeAsync(cpus: 2));
        tenant.SlowWorkers();
        await tenant.ApplyAsync(tenant.Print(SampleJob.Long.Text, workers: 1).WithShortTolerations());
        var (old, stranded) = (await batch.Coordinator.PodAsync(0), await batch.Workers.PodAsync(0));
        await tenant.AddNodeAsync();
        batch.Workers.Scale(2);
        var survivor = await batch.Workers.PodAsync(1);
        await Task.WhenAll(batch.WorkingAsync(stranded), batch.WorkingAsync(survivor));
        Assert.Equal([true, true, false], new[] { old, stranded, survivor }.Select(pod => pod.Node == doomed));

        doomed.Lose();
        await old.Process.EventAsync("worker-lost");
        await batch.WorkingAsync(stranded);
        var successor = await batch.Coordinator.PodAsync(1);
        await old.Process.ExitsWithAsync(ExitCodes.Terminated, "taken over");
        Assert.False(old.WasToldToStop);
        var resumed = (int)(await successor.Process.EventAsync("resumed"))["Resumed"];
        await batch.WorkingAsync(survivor);
        tenant.ReleaseWorkers();

        await batch.CompletesAsAsync(SampleJob.Long);
        Assert.Equal((2, 1), (batch.Coordinator.Pods.Count, successor.Process.Count("taking-over")));

        // The old coordinator's last results came from the stranded worker, and none of them follows the first of its successor's.
        Assert.Equal(0, batch.Units($"sequence > {resumed} AND worker NOT LIKE '{survivor.Address}:%'"));
        Assert.Equal(1, batch.Units($"sequence = {resumed} AND worker LIKE '{stranded.Address}:%'"));
        Assert.Equal((true, true, false), (doomed.IsLost, stranded.IsGone, stranded.Process.HasExited));
    }

    [Scenario("the volume cannot leave a lost node")]
    public static async Task With_the_volume_on_a_lost_node_both_jobs_fail_in_bounded_time(Tenant tenant)
    {
        var (batch, doomed) = (new Batch(tenant), await tenant.AddNodeAsync(cpus: 1));
        var yaml = tenant.Print(SampleJob.Long.Text, workers: 1, "--worker-cpu", "2", "--deadline", "2");
        tenant.SlowWorkers();
        await tenant.ApplyAsync(yaml.WithShortTolerations().WithCoordinatorTimeout(30), doomed);
        var old = await batch.Coordinator.PodAsync(0);
        await old.Process.EventAsync("listening");
        await tenant.AddNodeAsync();
        await batch.WorkingAsync(await batch.Workers.PodAsync(0));

        doomed.Lose();
        await batch.WorkersFailAsync("No word from a coordinator");
        await tenant.UntilAsync(
            () => batch.Coordinator.Unplaced is [{ Status.Conditions: [{ Reason: "Unschedulable" }] }], "a pod that fits on no node");
        Assert.Equal((true, null, 2 * 3600), (old.IsGone, batch.Coordinator.End, batch.Coordinator.Object.Spec.ActiveDeadlineSeconds));

        tenant.Kubectl("patch", "job", batch.Coordinator.Name, "-p", """{"spec":{"activeDeadlineSeconds":1}}""");
        await batch.Coordinator.EndsAsync("Failed", "DeadlineExceeded");
        Assert.Single(batch.Coordinator.Pods);
    }
}
