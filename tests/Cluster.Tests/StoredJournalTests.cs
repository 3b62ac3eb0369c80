using System.Globalization;
using System.Text.Json.Nodes;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>
/// Each sample is the run.db that a release left when this job got SIGTERM. A new format adds a sample, and the old
/// ones are never made anew: users have such files.
/// </summary>
public sealed class StoredJournalTests : ClusterTest
{
    [Theory]
    [InlineData("format-1.db")]
    public void A_stored_journal_resumes_to_the_results_of_a_fresh_run(string sample)
    {
        // Plain columns, because another system's log() could change the input's hash.
        var samples = Repository.File("tests/Cluster.Tests/Samples");
        string[] job =
        [
            "cv", Path.Combine(samples, "data.csv"), "--formula", "y ~ .",
            "--folds", "5", "--repeats", "200", "--lambdas", "8", "--segments", "2", "--out",
        ];
        File.Copy(Path.Combine(samples, sample), Path.Combine(Directory.CreateDirectory(Out).FullName, "run.db"));
        var stored = JournalProbe.Units(Out);

        Tool.Vgpencr([.. job, Out]).Succeeded();
        Tool.Vgpencr([.. job, Scratch["fresh"]]).Succeeded();

        var units = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")))["units"];
        Assert.Equal(stored, (int)units["resumed"]);
        Assert.InRange(stored, 1, (int)units["total"] - 1);

        // Later releases may round differently.
        foreach (var (file, column) in new[] { ("cv_curve.csv", "error"), ("repeats.csv", "error"), ("selection.csv", "frequency") })
        {
            Close.Absolute(Column(Scratch["fresh"], file, column), Column(Out, file, column), 1e-5);
        }
    }

    private static double[] Column(string folder, string file, string name)
    {
        var rows = File.ReadAllLines(Path.Combine(folder, file)).Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], CultureInfo.InvariantCulture))];
    }
}
