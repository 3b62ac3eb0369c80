using System.Reflection.Emit;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Shared.CommandLine;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Jobs that fail. A worker that asks for two CPUs stays pending until a larger node comes.</summary>
internal static class FailureScenarios
{
    private const string BadInput = "the job file, the data or the credentials are bad";
    private const string NoMeans = "the disk is full, or no worker comes for 10 minutes";

    private const string DataClaim = """
        apiVersion: v1
        kind: PersistentVolumeClaim
        metadata: {name: data}
        spec: {accessModes: [ReadOnlyMany], resources: {requests: {storage: 1Gi}}}
        """;

    [Scenario(BadInput)]
    public static async Task Bad_data_fails_both_jobs_with_one_message_in_every_pod_and_new_jobs_try_again(Tenant tenant)
    {
        var (batch, table) = (new Batch(tenant), Path.Combine(tenant.Volume("data"), "table.csv"));
        await File.WriteAllTextAsync(table, (await File.ReadAllTextAsync(SampleJob.Short.Data)).Replace("z2", "other"));
        await tenant.AddNodeAsync();
        await tenant.ApplyAsync(DataClaim);
        string Print() => tenant.Print(SampleJob.Short.TextWith("/mnt/data/table.csv"), workers: 1, "--data-volume", "data");
        await tenant.ApplyAsync(Print().WithCoordinatorTimeout(10));

        await batch.CoordinatorFailsAsync(pods: 11, ExitCodes.BadInput, "z2");
        Assert.All(batch.Coordinator.Pods.Skip(1), pod => Assert.Equal(1, pod.Process.Count("failed-before")));
        await batch.WorkersFailAsync("No word from a coordinator");

        File.Copy(SampleJob.Short.Data, table, overwrite: true);
        await batch.DeleteJobsAsync();
        await tenant.ApplyAsync(Print());
        await batch.CompletesAsAsync(SampleJob.Short);
    }

    [Scenario(BadInput)]
    public static async Task Wrong_credentials_fail_the_coordinators_job_and_reach_no_log(Tenant tenant)
    {
        const string WrongKey = "wrongSecret3Hq7Zp1Vd9Km5Tx2Bc8Rn4Fy6Lw0J";
        var (batch, store) = (new Batch(tenant), await tenant.Plane.StoreAsync());
        await store.MakeBucketAsync("locked");
        await store.PutAsync("locked", "table.csv", await File.ReadAllBytesAsync(SampleJob.Short.Data));
        await tenant.AddNodeAsync(cpus: 1);
        tenant.AddCredentials("s3", WrongKey);
        await tenant.ApplyAsync(tenant.Print(
            SampleJob.Short.TextWith("s3://locked/table.csv"), workers: 1,
            "--secret", "s3", "--endpoint", store.Endpoint, "--worker-cpu", "2", "--restarts", "1"));

        await batch.CoordinatorFailsAsync(pods: 2, ExitCodes.BadInput, "s3://locked", "AWS_SECRET_ACCESS_KEY");
        await tenant.AssertNoTraceAsync(ObjectStore.AccessKey, WrongKey);
    }

    [Scenario("a unit fails for the third time")]
    public static async Task A_unit_that_keeps_failing_fails_both_jobs_without_a_timeout(Tenant tenant)
    {
        const string Library = "MathNet.Numerics.dll";
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync();

        // The workers' image is damaged: a library that only a fit needs has no types. A precompiled program would notice at once.
        tenant.Image = AppContext.BaseDirectory;
        var hollow = new PersistedAssemblyBuilder(typeof(MathNet.Numerics.SpecialFunctions).Assembly.GetName(), typeof(object).Assembly);
        hollow.DefineDynamicModule(Library);
        hollow.Save(tenant.Scratch[Library]);
        tenant.Kubectl("create", "secret", "generic", "hollow", $"--from-file={tenant.Scratch[Library]}");
        await tenant.ApplyAsync(tenant.Print(SampleJob.Short.Text, workers: 1, "--restarts", "1").WithJob("workers", job =>
        {
            job.Template.Spec.Volumes.Add(new() { Name = "hollow", Secret = new() { SecretName = "hollow" } });
            job.Template.Spec.Containers.Single().VolumeMounts
                .Add(new() { Name = "hollow", SubPath = Library, MountPath = $"{LocalPod.Programs}/{Library}" });
        }));

        await batch.CoordinatorFailsAsync(pods: 2, ExitCodes.Failed, "failed 3 times");
        await batch.WorkersFailAsync("The job failed");
        Assert.Single(batch.Workers.Pods);
    }

    [Scenario(NoMeans)]
    public static async Task A_full_volume_fails_the_coordinators_job_and_with_more_room_new_jobs_resume(Tenant tenant)
    {
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync();
        Machine.Run("mount", "-t", "tmpfs", "-o", "size=256k", "vgpencr-test", batch.Volume);
        try
        {
            // Slowly at first, so that some units are on the disk before a write finds it full.
            tenant.SlowWorkers();
            await tenant.ApplyAsync(tenant.Print(SampleJob.Long.Text, workers: 1, "--restarts", "1"));
            await batch.WorkingAsync(await batch.Workers.PodAsync(0));
            tenant.ReleaseWorkers();
            await batch.CoordinatorFailsAsync(pods: 2, ExitCodes.Failed, "the disk is full");
            var journalled = batch.Units();

            Machine.Run("mount", "-o", "remount,size=64m", batch.Volume);
            await batch.DeleteJobsAsync();
            await tenant.ApplyAsync(tenant.Print(SampleJob.Long.Text, workers: 1));
            await batch.CompletesAsAsync(SampleJob.Long);
            Assert.Equal(journalled, (int)batch.Summary["units"]["resumed"]);
        }
        finally
        {
            Machine.Run("umount", "--lazy", batch.Volume);
        }
    }

    [Scenario(NoMeans)]
    public static async Task Without_a_worker_the_coordinators_job_fails_after_one_wait(Tenant tenant)
    {
        var batch = new Batch(tenant);
        await tenant.AddNodeAsync(cpus: 1);
        await tenant.ApplyAsync(
            tenant.Print(SampleJob.Short.Text + "worker-timeout = 2\n", workers: 1, "--worker-cpu", "2", "--restarts", "1"));

        await batch.CoordinatorFailsAsync(pods: 2, ExitCodes.Failed, "--worker-timeout");
        Assert.Equal([true, false], batch.Coordinator.Pods.Select(pod => pod.Process.Count("listening") > 0));
        Assert.True(File.Exists(Path.Combine(batch.Results, "run.db")));
    }

    [Scenario("no worker hears that the job is done")]
    public static async Task Workers_that_come_after_the_end_fail_their_job_and_the_results_stand(Tenant tenant)
    {
        // With every unit in its journal, the coordinator needs no worker.
        var batch = new Batch(tenant);
        Machine.Run("install", "-d", "-m", "777", batch.Results);
        Machine.Run("install", "-m", "666", Path.Combine(SampleJob.Short.Calm, "run.db"), batch.Results);
        await tenant.AddNodeAsync(cpus: 1);
        await tenant.ApplyAsync(tenant.Print(SampleJob.Short.Text, workers: 1, "--worker-cpu", "2").WithCoordinatorTimeout(3));
        await batch.Coordinator.EndsAsync("Complete", "SuccessPolicy");

        await tenant.AddNodeAsync();
        await batch.WorkersFailAsync("No word from a coordinator");
        CvTest.AssertSameResults(SampleJob.Short.Calm, batch.Results);
    }
}
