using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Pods that are evicted, killed or scaled away.</summary>
internal static class DisruptionScenarios
{
    private const string CoordinatorLost = "the coordinator is evicted or killed";

    /// <summary>The sums of the tall table then take over ten seconds to arrive.</summary>
    private const long ReadingBytesPerSecond = 200_000;

    [Scenario("a worker pod is evicted or scaled down", CoordinatorLost)]
    public static async Task A_job_from_bucket_to_bucket_survives_evictions_a_killed_coordinator_and_changes_of_parallelism(Tenant tenant)
    {
        var (batch, job, store) = (new Batch(tenant), SampleJob.Tall, await tenant.Plane.StoreAsync());
        await store.MakeBucketAsync("cohort");
        await store.PutFolderAsync("cohort", "visits/", job.Data);
        await tenant.AddNodeAsync();
        tenant.AddCredentials("s3", ObjectStore.SecretKey);
        tenant.SlowWorkers(ReadingBytesPerSecond);
        var text = job.TextWith("s3://cohort/visits/") + "shared-data = true\ncopy-to = 's3://cohort/results'\n";
        await tenant.ApplyAsync(tenant.Print(text, workers: 1, "--secret", "s3", "--endpoint", store.Endpoint));

        // Each step ends with a new unit in the journal, so none of them came after the work.
        var evicted = await batch.Workers.PodAsync(0);
        await batch.ReadingAsync(evicted);
        await evicted.EvictAsync();
        var staying = await batch.Workers.PodAsync(1);
        await batch.ReadingAsync(staying);
        await batch.WorkingAsync(staying);

        // The fits of the first repeat have far larger results than the others.
        tenant.SlowWorkers(ReadingBytesPerSecond / 4);
        await tenant.UntilAsync(() => batch.Units() > 20, "the first repeat");
        tenant.SlowWorkers();
        Assert.Equal((1, "0"), (evicted.Process.Count("draining"), batch.Workers.Object.Status.FailedIndexes));

        (await batch.Coordinator.PodAsync(0)).Process.Kill();
        var second = await batch.Coordinator.PodAsync(1);
        await batch.WorkingAsync(staying);

        // The table is not read again: both the reading and the fits are resumed.
        Assert.Equal(2, second.Process.Count("resumed"));

        batch.Workers.Scale(2);
        var extra = await batch.Workers.PodAsync(2);
        await batch.WorkingAsync(extra);
        batch.Workers.Scale(1);
        await tenant.UntilAsync(() => extra.Process.HasExited, "the worker with the higher index to go");
        await batch.WorkingAsync(staying);

        await second.EvictAsync();
        await second.Process.ExitsWithAsync(ExitCodes.Terminated);
        await batch.Coordinator.PodAsync(2);
        await batch.WorkingAsync(staying);
        tenant.ReleaseWorkers();

        await batch.CompletesAsAsync(job);
        Assert.Equal((3, 3), (batch.Coordinator.Pods.Count, batch.Workers.Pods.Count));
        Assert.NotEqual(0, (int)batch.Summary["units"]["resumed"]);
        Assert.Equal(0, JournalProbe.Units(batch.Results, "worker = 'embedded'", JournalFile.ReadingName));
        var copy = Directory.CreateDirectory(tenant.Scratch["copy"]).FullName;
        foreach (var key in await store.ListAsync("cohort", "results/"))
        {
            await File.WriteAllBytesAsync(Path.Combine(copy, Path.GetFileName(key)), await store.GetAsync("cohort", key));
        }

        CvTest.AssertSameResults(job.Calm, copy);
        Assert.True(File.Exists(Path.Combine(copy, "_SUCCESS")));
        await tenant.AssertNoTraceAsync(ObjectStore.AccessKey, ObjectStore.SecretKey);
    }

    [Scenario("a worker is killed, or exits 1 for a fault of its own, such as a full disk")]
    public static async Task The_shared_data_overlay_replaces_a_worker_with_a_full_disk_and_a_killed_one(Tenant tenant)
    {
        var (batch, node) = (new Batch(tenant, "vgpencr"), await tenant.AddNodeAsync());
        Machine.Run("cp", "-r", SampleJob.Tall.Data, Path.Combine(tenant.Volume("vgpencr-data"), "table"));
        tenant.SlowWorkers(ReadingBytesPerSecond);
        await tenant.ApplyAsync(Overlay.Render("shared-data", tenant.Scratch, tenant.Name).WithJob("workers", job => job.Parallelism = 0));
        await batch.Coordinator.PodAsync(0);

        node.HasFullDisk = true;
        batch.Workers.Scale(1);
        var full = await batch.Workers.PodAsync(0);
        node.HasFullDisk = false;
        await full.Process.ExitsWithAsync(ExitCodes.Failed, "No space left");
        var killed = await batch.Workers.PodAsync(1);
        await batch.ReadingAsync(killed);
        killed.Process.Kill();
        await batch.ReadingAsync(await batch.Workers.PodAsync(2));
        tenant.ReleaseWorkers();

        await batch.CompletesAsAsync(SampleJob.Tall);
        Assert.Equal((2, "0"), (batch.Workers.Object.Status.Failed, batch.Workers.Object.Status.FailedIndexes));
    }

    [Scenario(CoordinatorLost)]
    public static async Task The_coordinators_job_fails_once_its_restarts_are_used_up(Tenant tenant)
    {
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync(cpus: 1);
        await tenant.ApplyAsync(tenant.Print(SampleJob.Short.Text, workers: 1, "--worker-cpu", "2", "--restarts", "2"));
        for (var pod = 0; pod <= 2; pod++)
        {
            (await batch.Coordinator.PodAsync(pod)).Process.Kill();
        }

        await batch.Coordinator.EndsAsync("Failed", "MaxFailedIndexesExceeded");
        Assert.Equal(3, batch.Coordinator.Pods.Count);
    }
}
