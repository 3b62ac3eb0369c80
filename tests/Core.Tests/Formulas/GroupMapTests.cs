using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Weights and overlap. A layout is written as each group's name and columns, with * if it is kept.</summary>
public sealed class GroupMapTests : IDisposable
{
    private const string Rows = "y,a,b,c,g|1,1,7,2,u|4,2,3,9,v|2,5,4,4,w|8,3,1,5,u";

    private readonly Frames _frames = new();

    [Theory]
    [InlineData("column,group,weight|a,p,2|b,p,2.0|c,q,0.5", new[] { 2, 0.5, 1 })]
    [InlineData("weight;group;column|;p;a|2,5;p;b|NA;q;c", new[] { 2.5, 1, 1 })]
    [InlineData("column,group,weight|a,p,1|b,p,1|c,,3|g,NA,1e-2", new[] { 1, 3, 0.01 })]
    [InlineData("column,group,weight|a,p,0|b,p,0|c,q,4", new[] { 1.0, 4, 1 })]
    [InlineData("column,group,weight|a,p,1|b,p,|c,q,1", null)]
    [InlineData("column,group|a,p|b,p", null)]
    public void Each_group_has_its_weight_or_1(string map, double[]? weights)
    {
        Assert.Equal(weights, Load(".", map).Groups.PenaltyWeights);
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData(".", "a,p,|b,p,|b,q,|c,q,", "p=a,b q=b,c g=gv,gw")]
    [InlineData(".", "c,q,|b,q,|b,p,|b,q,|a,p,", "p=a,b q=b,c g=gv,gw")]
    [InlineData(".", "g,q,|g,p,|a,p,", "p=a,gv,gw b=b c=c q=gv,gw")]
    [InlineData("a + b + a:b", "a,p,|a,q,|b,q,", "p=a q=a,b a:b=a:b")]
    [InlineData("group(a, b, name='p') + c", "b,p,|b,q,|c,q,", "p=a,b q=b,c")]
    [InlineData("a + keep(b) + c", "a,p,|b,p,|b,q,|c,q,", "p=a b*=b q=c")]
    [InlineData("keep(a + b) + c", "a,p,|b,p,|b,q,|c,q,", "p*=a,b q=c")]
    [InlineData("a + b + c", "a,p,|b,p,|b,q,0|c,q,", "p=a q*=b,c")]
    [InlineData("a + b + c", "a,p,|a,q,0|b,q,|b,r,0", "q*=a,b c=c")]
    [InlineData("a + b + c", "b,,0", "a=a b*=b c=c")]
    [InlineData("a + group(a:b, name='p') + c", "a,p,0", "p*=a,a:b c=c")]
    public void A_column_is_in_each_of_its_groups_but_a_kept_one_only_once(string terms, string map, string layout)
    {
        var groups = Load(terms, "column,group,weight|" + map).Design.Groups;
        Assert.Equal(
            layout, string.Join(' ', groups.Select(each => $"{each.Name}{(each.IsKept ? "*" : "")}={string.Join(',', each.ColumnNames)}")));
        Assert.Empty(_frames.Warnings);
    }

    [Fact]
    public void A_stored_model_sums_the_copies_of_a_column()
    {
        var frame = Load("a + b + c", "column,group|a,p|b,p|b,q|c,q");
        Assert.Equal([1, 7, 7, 2], Frames.Matrix(frame)[0]);
        using (var file = File.Create(_frames.Folder["model.json"]))
        {
            ModelFile.Write(new Model(frame.Design, 0.5, [1, 10, 100, 1000], "test", 1, 0.5), file);
        }

        Assert.Equal([3221.5], _frames.Predict(ModelFile.Read(_frames.Folder["model.json"]), _frames.Csv("a,b,c|1,2,3", "new.csv")));
    }

    [Theory]
    [InlineData("column,group|a,p|b,p|b,q|a,q", "Groups of the same columns: 'p' = 'q'")]
    [InlineData("column,group,weights|a,p,2", "column 'weights' is not used")]
    public void A_doubtful_map_gets_a_warning(string map, string words)
    {
        Assert.Null(Load(".", map).Groups.PenaltyWeights);
        _frames.AssertWarned(words);
    }

    [Theory]
    [InlineData(".", "a,p,2|c,q,1|b,p,3", "map.csv, row 3 (line 4): group 'p' has the weight 3, but 2 in map.csv, row 1")]
    [InlineData(".", "a,p,1|b,q,-1", "row 2 (line 3): the weight is '-1'")]
    [InlineData(".", "a,p,Inf", "the weight is 'Inf'")]
    [InlineData(".", "a,p,high", "the weight is 'high'")]
    [InlineData(".", "a,p,\"1,500\"", "decimals or thousands")]
    [InlineData("group(a, b, name='p')", "a,q,1", "list both in this file")]
    public void A_faulty_map_is_refused(string terms, string map, string words) =>
        Frames.AssertRefused(() => Load(terms, "column,group,weight|" + map), words);

    public void Dispose() => _frames.Dispose();

    private ModelFrame Load(string terms, string map) =>
        _frames.Load(_frames.Csv(Rows), new FrameOptions("y ~ " + terms) { GroupMapPath = _frames.Csv(map, "map.csv") });
}
