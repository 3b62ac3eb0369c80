using System.Reflection;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>The manifests and the real programs, under Kubernetes' own API server, controllers and scheduler.</summary>
[TestCaseOrderer("VgpencrCluster.Cluster.Tests.Kubernetes.Scenarios", "Cluster.Tests")]
public sealed class ControlPlaneTests(Scenarios scenarios) : IClassFixture<Scenarios>
{
    public static TheoryData<string> Names => [.. Scenarios.All.Select(method => method.Name)];

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public Task On_a_real_control_plane(string scenario) => scenarios.OutcomeOf(scenario);

    [Fact]
    public void Every_row_of_the_guides_table_of_how_the_jobs_end_has_a_scenario()
    {
        var rows = File.ReadLines(Repository.File("docs/cluster/kubernetes.md")).SkipWhile(line => line != "## How the Jobs end")
            .SkipWhile(line => !line.StartsWith("|-", StringComparison.Ordinal)).Skip(1).TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('|')[1].Trim());
        var covered = Scenarios.All.SelectMany(method => method.GetCustomAttribute<ScenarioAttribute>().Rows).Distinct();

        Assert.Equal(rows.Order(), covered.Order());
    }
}
