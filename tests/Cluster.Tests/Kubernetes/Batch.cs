using System.Text.Json.Nodes;
using k8s.Models;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Journal;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>The two Jobs of one analysis, as a test watches them.</summary>
internal sealed class Batch(Tenant tenant, string name = Printout.Name)
{
    public BatchJob Coordinator { get; } = new(tenant, $"{name}-coordinator");

    public BatchJob Workers { get; } = new(tenant, $"{name}-workers");

    public string Volume => tenant.Volume($"{name}-work");

    public string Results => Path.Combine(Volume, "results");

    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(Path.Combine(Results, "summary.json")));

    public int Units(string condition = "1") => JournalProbe.Units(Results, condition);

    public int UnitsOf(RunningPod worker) => Units($"worker LIKE '{worker.Address}:%'");

    /// <summary>Waits until the journal has one more result of this worker.</summary>
    public Task WorkingAsync(RunningPod worker)
    {
        var before = UnitsOf(worker);
        return tenant.UntilAsync(() => UnitsOf(worker) > before, $"a unit from {worker.Object.Name()}");
    }

    public Task ReadingAsync(RunningPod worker) => tenant.UntilAsync(
        () => JournalProbe.Units(Results, $"worker LIKE '{worker.Address}:%'", JournalFile.ReadingName) > 0,
        $"a unit of reading from {worker.Object.Name()}");

    public async Task CompletesAsync()
    {
        await Coordinator.EndsAsync("Complete", "SuccessPolicy");
        await Workers.EndsAsync("Complete", "SuccessPolicy");
        await Coordinator.Pods[^1].Process.ExitsWithAsync(0);
        Assert.Contains(Workers.Pods, pod => pod.Process.ExitCode == 0);
    }

    /// <summary>The results have the bytes of the job's calm run, and each unit was counted once.</summary>
    public async Task CompletesAsAsync(SampleJob job)
    {
        await CompletesAsync();
        CvTest.AssertSameResults(job.Calm, Results);
        Assert.Equal(JournalProbe.Units(job.Calm), Units());
        Assert.Equal(Units(), (int)Summary["units"]["computed"] + (int)Summary["units"]["resumed"]);
    }

    /// <summary>Every pod ends with the same exit code and words.</summary>
    public async Task CoordinatorFailsAsync(int pods, int exitCode, params string[] words)
    {
        for (var pod = 0; pod < pods; pod++)
        {
            await (await Coordinator.PodAsync(pod)).Process.ExitsWithAsync(exitCode, words);
        }

        await Coordinator.EndsAsync("Failed", "MaxFailedIndexesExceeded");
        Assert.Equal(pods, Coordinator.Pods.Count);
    }

    public async Task WorkersFailAsync(string words)
    {
        await Workers.EndsAsync("Failed", "PodFailurePolicy");
        await Workers.Pods[^1].Process.ExitsWithAsync(3, words);
    }

    public async Task DeleteJobsAsync()
    {
        tenant.Kubectl("delete", "jobs", "-l", $"vgpencr/analysis={name}");
        await tenant.UntilAsync(() => Coordinator.Object is null && Workers.Object is null, "the Jobs to go");
    }
}
