using System.Reflection;

namespace VgpencrCluster.Architecture.Tests;

public sealed class FolderTests
{
    private static readonly FolderGraph Samples = new("tests/Architecture.Tests/Samples", typeof(FolderTests).Assembly);

    [Theory]
    [InlineData("src/Core", "VgpencrCluster.Core")]
    [InlineData("src/Tabular", "VgpencrCluster.Tabular")]
    [InlineData("src/Shared", "VgpencrCluster.Shared")]
    [InlineData("src/Worker", "vgpencr-worker")]
    [InlineData("src/Coordinator", "vgpencr")]
    public void A_projects_folders_depend_one_way_in_the_order_of_the_manual(string project, string assemblyName)
    {
        var assembly = Assembly.Load(assemblyName);
        var graph = new FolderGraph(project, assembly);

        // A type whose file was not found would escape the check.
        var types = assembly.GetTypes().Where(type => type.Namespace?.StartsWith("VgpencrCluster", StringComparison.Ordinal) == true);
        Assert.Empty(types.Select(type => FolderGraph.NameOf(type.FullName)).Except(graph.Types));
        Assert.NotEmpty(graph.Uses);
        Assert.False(graph.UsesInCircles.Any(), $"These lie on circles in {project}:\n{string.Join('\n', graph.UsesInCircles)}");
        Assert.Empty(graph.UsesAgainst(DocumentedLayers(project)).Select(use => use.ToString()));
    }

    [Fact]
    public void A_use_of_a_higher_layer_or_of_an_undocumented_one_is_found()
    {
        string[] others = [.. Samples.Uses.Select(use => use.From).Except([".", "OneWay"])];

        Assert.DoesNotContain(Samples.UsesAgainst([.. others, ".", "OneWay"]), use => use.To == "OneWay");
        Assert.Contains(Samples.UsesAgainst(["OneWay", .. others, "."]), use => use.To == "OneWay");
        Assert.Contains(Samples.UsesAgainst([.. others, "."]), use => use.To == "OneWay");
    }

    [Fact]
    public void The_library_needs_no_reader_of_files() => Assert.Equal(
        ["Fastenshtein", "MathNet.Numerics"],
        Assembly.Load("VgpencrCluster.Core").GetReferencedAssemblies().Select(reference => reference.Name)
            .Where(name => !name.StartsWith("System", StringComparison.Ordinal)).Order());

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

    /// <summary>The folders in the first column of the project's table, from the top down.</summary>
    private static List<string> DocumentedLayers(string project) =>
    [
        .. File.ReadLines(Repository.File("docs/development.md"))
            .SkipWhile(line => !line.StartsWith($"| `{project}` |", StringComparison.Ordinal)).Skip(2).TakeWhile(line => line != "")
            .SelectMany(line => line.Split('|')[1].Split(',')).Select(folder => folder.Trim(' ', '`')),
    ];
}
