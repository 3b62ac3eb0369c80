using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Tables;

/// <summary>A header whose cells break their lines, as Excel writes them.</summary>
public sealed class BrokenHeaderTests : IDisposable
{
    private const string Rows = "1,20,2\n2,25,1\n4,31,5\n3,22,3\n";

    private readonly ScratchFolder _scratch = new();

    [Theory]
    [InlineData("Body\nmass", "Body mass")]
    [InlineData("Body\nmass", "Body\nmass")]
    [InlineData("Body\r\nmass", "Body\r\nmass")]
    [InlineData("Body\nmass", @"Body\nmass")]
    [InlineData("Body \r\n mass", "Body mass")]
    [InlineData("Body\tmass", "Body mass")]
    [InlineData("Body\u00A0mass", "Body mass")]
    public void Backticks_name_the_column(string header, string typed)
    {
        var options = new FrameOptions($"`{typed}` ~ y") { WeightColumn = "other weights" };
        using var frame = Load($"Export,of,today\ny,\"{header}\",\"other\nweights\"\n", options);
        Assert.Equal([20, 25, 31, 22], frame.Response);
        Assert.Equal([2, 1, 5, 3], frame.Weights);
    }

    [Fact]
    public void A_near_miss_is_told_a_name_that_can_be_typed() => Assert.Contains(
        "Did you mean 'Body mass'? Put it in backticks: `Body mass`.",
        Assert.Throws<InputException>(() => Load("y,\"Body\r\nmass\",x\n", new("y ~ Bodymass"))).Message);

    [Fact]
    public void An_exact_name_goes_first()
    {
        using var frame = Load("y,\"a\nb\",a b\n", new("`a b` ~ y"));
        Assert.Equal([2, 1, 5, 3], frame.Response);
    }

    [Fact]
    public void A_file_of_groups_names_it_too()
    {
        var groups = _scratch.Write("groups.csv", "column,group\nBody mass,size\nx,size\n");
        using var frame = Load("y,\"Body\nmass\",x\n", new("y ~ .") { GroupMapPath = groups });
        Assert.Equal(("size", 2), (Assert.Single(frame.Design.Groups).Name, frame.Design.Layout.Columns));
    }

    [Theory]
    [InlineData("y ~ . - x", "Body mass")]
    [InlineData("y ~ `Body mass`", "Body\nmass")]
    public void A_model_finds_the_column_with_or_without_its_break(string formula, string laterHeader)
    {
        using var frame = Load("y,\"Body\nmass\",x\n", new(formula));
        var model = new Model(frame.Design, 1, [2], "vgpencr", 1, double.NaN);
        var path = _scratch.Write("new.csv", $"\"{laterHeader}\",x\n10,0\n");
        Assert.Equal([21], Prediction.Compute(model, path, new(), _ => { }));
    }

    public void Dispose() => _scratch.Dispose();

    private ModelFrame Load(string header, FrameOptions options) =>
        ModelFrame.Load(_scratch.Write("data.csv", header + Rows), options, warning => Assert.Fail(warning.Words()));
}
