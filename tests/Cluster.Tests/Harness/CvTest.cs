using System.Diagnostics;
using System.Text.Json.Nodes;

namespace VgpencrCluster.Cluster.Tests.Harness;

/// <summary>Runs one real job of about a thousand units as real processes, and compares it with a calm run.</summary>
public abstract class CvTest : ClusterTest
{
    private static readonly string[] FixedFiles =
        ["cv_curve.csv", "selection.csv", "coefficients.csv", "repeats.csv", "model.json"];

    // Beside the binaries, where one copy is kept however often the tests run.
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "calm");

    private static readonly string[] Job =
        ["cv", Path.Combine(Folder, "data.csv"), "--formula", "y ~ ns(., df=4)", "--repeats", "100"];

    private static readonly Lazy<string> Calm = new(() =>
    {
        var results = Path.Combine(Folder, "results");
        Tool.Vgpencr("simulate", "additive", "--size", "40", "--rows", "600", "--out", Job[1]).Succeeded();
        Tool.Vgpencr([.. Job, "--out", results, "--overwrite"]).Succeeded();
        return results;
    });

    protected CvTest() => _ = Calm.Value;

    internal int Port { get; } = Machine.FreePort();

    internal string Address => $"127.0.0.1:{Port}";

    internal JsonNode Summary => JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")));

    internal int Journalled => JournalProbe.Units(Out);

    internal static void AssertSameResults(string expected, string actual) =>
        Assert.All(FixedFiles, name =>
            Assert.Equal(File.ReadAllBytes(Path.Combine(expected, name)), File.ReadAllBytes(Path.Combine(actual, name))));

    internal ProcessStartInfo CvCommand(params string[] options) => Tool.StartInfo("vgpencr", [.. Job, "--out", Out, .. options]);

    internal RunningProcess StartCoordinator(params string[] options) =>
        Start(CvCommand(["--listen", Address, "--slots", "0", .. Json, .. options]));

    /// <summary>Waits until a result of the worker is in the journal, and returns the worker's address.</summary>
    internal async Task<string> WorkingAsync(RunningProcess worker)
    {
        var address = await worker.WorkerAddressAsync();
        await Wait.UntilAsync(() => JournalProbe.Units(Out, $"worker = '{address}'") > 0, () => $"a unit from:\n{worker.Log}");
        return address;
    }

    /// <summary>All exit 0, the results have the calm run's bytes, and each unit was counted once.</summary>
    internal async Task FinishesCalmlyAsync(params RunningProcess[] processes)
    {
        foreach (var process in processes)
        {
            await process.ExitsWithAsync(0);
        }

        AssertSameResults(Calm.Value, Out);
        var units = Summary["units"];
        Assert.Equal(JournalProbe.Units(Calm.Value), Journalled);
        Assert.Equal(Journalled, (int)units["computed"] + (int)units["resumed"]);
        Assert.Equal((int)units["computed"], Summary["workers"].AsArray().Sum(worker => (int)worker["units"]));
    }

    /// <summary>Exactly the journalled units were kept, and there were some to keep and some to compute.</summary>
    internal void AssertResumed(int journalled)
    {
        Assert.Equal(journalled, (int)Summary["units"]["resumed"]);
        Assert.InRange(journalled, 1, Journalled - 1);
    }
}
