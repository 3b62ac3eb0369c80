using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Jobs to which nothing happens.</summary>
internal static class CalmScenarios
{
    [Scenario("the job is done")]
    public static async Task The_example_answers_its_probes_and_completes_and_a_pod_for_its_files_is_admitted(Tenant tenant)
    {
        // The workers come first, and wait for a name that does not exist yet.
        var batch = new Batch(tenant, "vgpencr");
        await tenant.AddNodeAsync(cpus: 1);
        await tenant.ApplyAsync(Overlay.Render("example", tenant.Scratch, tenant.Name).WithJob("coordinator", job => job.Suspend = true));
        var worker = await batch.Workers.PodAsync(0);
        await worker.Process.EventAsync("waiting-for-route");
        Assert.True(await worker.PassesAsync(each => each.LivenessProbe));
        Assert.False(await worker.PassesAsync(each => each.ReadinessProbe));
        await (await batch.Workers.PodAsync(1)).Process.EventAsync("waiting-for-route");

        tenant.SlowWorkers();
        tenant.Kubectl("patch", "job", batch.Coordinator.Name, "-p", """{"spec":{"suspend":false}}""");
        var coordinator = await batch.Coordinator.PodAsync(0);
        await tenant.UntilAsync(() => (batch.Coordinator.Object.Status.Ready, batch.Workers.Object.Status.Ready) is (1, > 0), "ready pods");
        Assert.True(await coordinator.PassesAsync(each => each.StartupProbe) && await coordinator.PassesAsync(each => each.LivenessProbe));
        tenant.ReleaseWorkers();

        await batch.CompletesAsync();
        Assert.Contains("ns(z1, df=4)", await coordinator.Process.Output);
        Assert.True(File.Exists(Path.Combine(batch.Results, "model.json")));
        Assert.All(tenant.Pods.SelectMany(pod => pod.Process.Log.Split('\n')), line => Assert.NotNull(JsonNode.Parse(line)["Level"]));
        tenant.Kubectl("apply", "--dry-run=server", "--validate=strict", "-f", Repository.File("deploy/k8s/files-pod.yaml"));
    }

    [Scenario]
    public static async Task Two_analyses_share_a_namespace_that_refuses_a_pod_below_the_restricted_level(Tenant tenant)
    {
        var refused = tenant.Plane.Kubectl(["--namespace", tenant.Name, "run", "plain", "--image=registry.example.org/vgpencr:test"]);
        Assert.Contains("violates PodSecurity \"restricted", refused.Errors);

        await tenant.AddNodeAsync();
        tenant.SlowWorkers();
        (string Name, SampleJob Job)[] analyses = [("first", SampleJob.Long), ("second", SampleJob.Reseeded)];
        foreach (var (name, job) in analyses)
        {
            await tenant.ApplyAsync(tenant.Print(name, job.Text, workers: 1));
        }

        var batches = Array.ConvertAll(analyses, each => new Batch(tenant, each.Name));
        foreach (var batch in batches.Append(batches[0]))
        {
            await batch.WorkingAsync(await batch.Workers.PodAsync(0));
        }

        tenant.ReleaseWorkers();
        foreach (var (batch, analysis) in batches.Zip(analyses))
        {
            await batch.CompletesAsAsync(analysis.Job);
            Assert.Equal(batch.Units(), batch.UnitsOf(batch.Workers.Pods.Single()));
        }

        var curves = Array.ConvertAll(batches, batch => ResultCells.Column(batch.Results, "cv_curve.csv", "error"));
        Assert.NotEqual(curves[0], curves[1]);
    }

    [Scenario("a worker pod is pending or starts late")]
    public static async Task The_workers_job_completes_and_removes_a_pending_pod_and_a_late_one(Tenant tenant)
    {
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync(cpus: 5);
        tenant.SlowWorkers();
        await tenant.ApplyAsync(tenant.Print(SampleJob.Long.Text, workers: 1, "--worker-cpu", "2"));
        await batch.WorkingAsync(await batch.Workers.PodAsync(0));
        batch.Workers.Scale(3);
        var late = await batch.Workers.PodAsync(1);
        late.Process.Signal("STOP");
        await tenant.UntilAsync(() => batch.Workers.Unplaced.Count == 1, "a pending pod");
        var pending = batch.Workers.Unplaced.Single();

        // Otherwise the pending pod could take the room of the first that ends.
        tenant.Kubectl("cordon", late.Node.Name);
        tenant.ReleaseWorkers();
        await batch.CompletesAsAsync(SampleJob.Long);
        await tenant.UntilAsync(() => tenant.Plane.Pods.IsGone(pending) && late.IsGone && late.Process.HasExited, "both pods to go");
        Assert.Equal(1, batch.Workers.Object.Status.Succeeded);
    }

    [Scenario]
    public static Task Infer_gives_the_results_of_a_local_run(Tenant tenant) =>
        MatchesAsync(tenant, SampleJob.Infer, "significance.csv");

    [Scenario]
    public static Task Compare_gives_the_results_of_a_local_run(Tenant tenant) =>
        MatchesAsync(tenant, SampleJob.Compare, "compare.csv", "compare_repeats.csv");

    [Scenario]
    public static Task Study_gives_the_results_of_a_local_run(Tenant tenant) =>
        MatchesAsync(tenant, SampleJob.Study, "study.csv", "study_summary.csv");

    [Scenario]
    public static async Task Scale_measures_one_pod_and_then_two(Tenant tenant)
    {
        var batch = await RunAsync(tenant, SampleJob.Scale, workers: 2);
        Assert.Equal([1, 2], ResultCells.Column(batch.Results, "scale.csv", "workers"));
    }

    private static async Task MatchesAsync(Tenant tenant, SampleJob job, params string[] files)
    {
        var batch = await RunAsync(tenant, job, workers: 1);
        Assert.Equal(batch.Units(), batch.UnitsOf(batch.Workers.Pods.Single()));
        Assert.All(files, file => Assert.Equal(ResultCells.Timeless(job.Calm, file), ResultCells.Timeless(batch.Results, file)));
    }

    private static async Task<Batch> RunAsync(Tenant tenant, SampleJob job, int workers)
    {
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync();
        await tenant.ApplyAsync(tenant.Print(job.Text, workers, "--command", job.Command));
        await batch.CompletesAsync();
        return batch;
    }
}
