using System.Reflection;

namespace VgpencrCluster.Architecture.Tests;

public sealed class FolderTests
{
    private static readonly FolderGraph Samples = new("tests/Architecture.Tests/Samples", typeof(FolderTests).Assembly);

    [Theory]
    [InlineData("src/Core", "VgpencrCluster.Core")]
    [InlineData("src/Shared", "VgpencrCluster.Shared")]
    [InlineData("src/Worker", "vgpencr-worker")]
    [InlineData("src/Coordinator", "vgpencr")]
    public void A_projects_folders_depend_one_way(string project, string assemblyName)
    {
        var assembly = Assembly.Load(assemblyName);
        var graph = new FolderGraph(project, assembly);

        // A type whose file was not found would escape the check.
        var types = assembly.GetTypes().Where(type => type.Namespace?.StartsWith("VgpencrCluster", StringComparison.Ordinal) == true);
        Assert.Empty(types.Select(type => FolderGraph.NameOf(type.FullName)).Except(graph.Types));
        Assert.NotEmpty(graph.Uses);
        Assert.False(graph.UsesInCircles.Any(), $"These lie on circles in {project}:\n{string.Join('\n', graph.UsesInCircles)}");
    }

    [Theory]
    [InlineData("Body")]
    [InlineData("Lambda")]
    [InlineData("Async")]
    [InlineData("AsyncLambda")]
    [InlineData("Iterator")]
    [InlineData("TypeArgument")]
    [InlineData("Constant")]
    [InlineData("Outer/Inner")]
    public void A_circle_is_found_wherever_it_closes(string folder) =>
        Assert.Contains(Samples.UsesInCircles, use => (use.From, use.To) == (folder, "."));

    [Fact]
    public void A_use_that_goes_one_way_is_no_circle()
    {
        Assert.Contains(Samples.Uses, use => use.To == "OneWay");
        Assert.DoesNotContain(Samples.UsesInCircles, use => use.To == "OneWay");
    }
}
