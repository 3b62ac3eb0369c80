using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>Data that other tools misread. Each case must give the right result or a message that names the cause.</summary>
public sealed class TrapTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData("y,x|1,0.5|2,<LOD|3,0.7", "y ~ .", "data.csv, row 2 (line 3)", "--na '<LOD'")]
    [InlineData("y,x|1,<LOD|2,<LOD|3,0.7|4,<LOD|5,0.9", "y ~ x", "row 1", "factor(x)")]
    [InlineData("y,x|1,<0.2|2,<0.3|3,0.7", "y ~ x", "'<0.2'", "factor(x)")]
    [InlineData("y,x|1,12%|2,15%|3,12%", "y ~ x", "'12%'", "without units")]
    [InlineData("y,x|1,\"1,234\"|2,\"2,345\"|3,\"1,234\"", "y ~ x", "'1,234'", "--decimal")]
    [InlineData("y,x|kg,cm|1,2|2,4|3,5", "y ~ x", "row 1", "units")]
    [InlineData("y,id|1,a1|2,a2|3,a3|4,a4", "y ~ .", "looks like an id", "'- id'")]
    [InlineData("y,seen|1,2024-01-05|2,2024-01-05|3,2024-02-01", "y ~ .", "dates", "'- seen'")]
    [InlineData("y,seen|1,5 Jan 2024|2,5 Jan 2024|3,1 Feb 2024", "y ~ .", "dates", "'5 Jan 2024'")]
    [InlineData("y,x,x|1,2,3|2,3,5", "y ~ .", "columns 2 and 3", "'x'")]
    [InlineData("y,x|1,2||2,-Inf|3,4", "y ~ x", "row 2 (line 4)", "finite")]
    [InlineData("y,x|1,2|NA,-1|2,0|3,4", "y ~ log(x)", "row 3 (line 4): column 'x' is 0", "positive")]
    [InlineData("y,x|1,2|2,-3|3,4", "y ~ scale(sqrt(x))", "row 2", "square root")]
    [InlineData("y,x|-1,2|2,3", "log(y) ~ x", "row 1", "column 'y' is -1")]
    [InlineData("y,x|1,2|2,1e200", "y ~ x", "row 2", "too large")]
    [InlineData("y,x,z|1,2,3|2,1e100,1e100", "y ~ x:z", "x:z", "too large")]
    [InlineData("y,x|1,2|1,3|5,NA", "scale(y) ~ x", "scale(y)", "constant")]
    [InlineData("y,x,z|1,2,|2,3,", "y ~ x + z", "0 usable rows", "2 in 'z'")]
    [InlineData("y,x", "y ~ x", "data.csv", "no rows")]
    public void Refused(string rows, string formula, string first, string second) =>
        Frames.AssertRefused(() => _frames.Load(_frames.Csv(rows), formula), first, second);

    [Theory]
    [InlineData("y,x,z|1,2,2|2,5,5|3,4,4", "y ~ .", "x z", "x = z")]
    [InlineData("y,x,z|1,2,|2,5,|3,4,", "y ~ .", "x", "no values: 'z'")]
    [InlineData("y,x,,z|1,2,7,1|2,5,8,0", "y ~ .", "x z", "no name: column 3")]
    [InlineData("y,g|1,Male|2,male|3,Male|4,female", "y ~ g", "gmale gMale", "'male' and 'Male' in g")]
    [InlineData("y,g|1,New York|2,New  York|3,New York", "y ~ g", "gNew York", "case or spaces")]
    [InlineData("y,x,g|1,2,a|2,5,a|3,4,a", "y ~ x*g", "x", "single level: g")]
    [InlineData("y,x|1,2|2,2|3,2", "y ~ ns(x, 4)", "ns(x, 4)", "Constant")]
    [InlineData("y,x|1,0|2,1|3,0|4,1", "y ~ bs(x, 5)", "bs(x, 5)", "bs(x, 5) has 2")]
    [InlineData("y,x|1,0|2,1|3,2|4,1", "y ~ poly(x, 3)", "poly(x, 3)1 poly(x, 3)2", "too few distinct")]
    [InlineData("y,x|1,0|2,0|3,0|4,0|5,0|6,1|7,2|8,3|9,4", "y ~ ns(x, 4)", "ns(x, 4)1 ns(x, 4)2", "knots coincide")]
    [InlineData("y,patient_id|1,17|2,4|3,9", "y ~ .", "patient_id", "'- patient_id'")]
    [InlineData("y,n|5,1|2,2|3,3|1,4|2,5|3,6|1,7|2,8|3,9|4,10", "y ~ .", "n", "like an id")]
    [InlineData("name,y,x|a,1,2|b,2,3|Total,3,5", "y ~ x", "x", "row of totals")]
    [InlineData("Y,AGE|1,2|2,5", "y ~ age", "age", "'AGE' as 'age'")]
    [InlineData("y,g|1,a|2,NA|3,b|4,|5,a", "y ~ g", "gb", "2 of 5 rows")]
    public void Warned(string rows, string formula, string columns, string words)
    {
        Assert.Equal(columns, ColumnNames(_frames.Load(_frames.Csv(rows), formula)));
        _frames.AssertWarned(words);
    }

    [Theory]
    [InlineData("y,g|1,10|2,9|3,100|4,9", "y ~ factor(g)", "factor(g)10 factor(g)100")]
    [InlineData("y,g|1,1|2,2|3,3+|4,1", "y ~ factor(g)", "factor(g)2 factor(g)3+")]
    [InlineData("y,g|1,1|2,2|3,3+|4,1", "y ~ . + factor(g)", "g2 g3+")]
    [InlineData("y,g|1,0|2,low|3,high|4,low|5,0", "y ~ g", "ghigh glow")]
    [InlineData("y,g|1,<18|2,18-65|3,>65|4,<18", "y ~ g", "g<18 g>65")]
    [InlineData("y,g|1,None|2,Na|3, Na |4,None", "y ~ g", "gNone")]
    [InlineData("y,x,note,note|1,2,,|2,5,<LOD,", "y ~ x", "x")]
    [InlineData("y,x,id|1,2,a|2,5,b|3,4,c|4,1,d", "y ~ . - id", "x")]
    public void Accepted_without_a_word(string rows, string formula, string columns)
    {
        Assert.Equal(columns, ColumnNames(_frames.Load(_frames.Csv(rows), formula)));
        Assert.Empty(_frames.Warnings);
    }

    [Fact]
    public void Levels_and_constants_come_from_the_complete_rows()
    {
        var frame = _frames.Load(_frames.Csv("y,x,g|1,1,b|NA,100,a|2,2,c|3,3,b"), "y ~ scale(x) + g");
        Assert.Equal([[-1, 0], [0, 1], [1, 0]], Frames.Matrix(frame));
        Assert.Equal([1, 2, 3], frame.Response);
    }

    [Fact]
    public void Missing_error_names_the_first_gap() => Frames.AssertRefused(
        () => _frames.Load(_frames.Csv("y,x|1,2|2,.|,3"), new FrameOptions("y ~ x") { Missing = MissingPolicy.Error }),
        "row 2", "column 'x'");

    [Fact]
    public void Weights_and_folds_follow_their_rows_and_stay_out_of_the_dot()
    {
        var path = _frames.Csv("y,x,w,site|1,2,0.5,west|2,3,0,north|3,5,2,east|4,7,NA,west|5,11,1,west|6,13,1,");
        var frame = _frames.Load(path, new FrameOptions("y ~ .") { WeightColumn = "w", FoldColumn = (UserOption.FoldBy, "site") });
        Assert.Equal([[2], [5], [11]], Frames.Matrix(frame));
        Assert.Equal([0.5, 2, 1], frame.Weights!);
        Assert.Equal([1, 0, 1], frame.FoldLabels!);
        Assert.Equal(["east", "west"], frame.FoldLevels);
        Assert.Equal(3, frame.RowsDropped);
        _frames.AssertWarned("1 of 6", "weight of 0");
    }

    [Fact]
    public void The_response_can_stratify()
    {
        var frame = _frames.Load(
            _frames.Csv("y,x|10,2|9,3|-1,5|10,7"), new FrameOptions("y ~ x") { FoldColumn = (UserOption.Stratify, "y") });
        Assert.Equal([2, 1, 0, 2], frame.FoldLabels!);
        Assert.Equal([10, 9, -1, 10], frame.Response);
    }

    [Theory]
    [InlineData("w", "row 2")]
    [InlineData("weigt", "--weights: data.csv has no column 'weigt'. Did you mean 'weight'?")]
    [InlineData("weight", "'heavy'")]
    public void Bad_weights_are_refused(string column, string words) => Frames.AssertRefused(
        () => _frames.Load(_frames.Csv("y,x,w,weight|1,2,1,1|2,3,-1,heavy"), new FrameOptions("y ~ x") { WeightColumn = column }),
        words);

    [Theory]
    [InlineData("column,group|x,01|t,01|z,2")]
    [InlineData("group;column;note|2;z;|01;t;late|;dose;|01;x;")]
    public void A_group_map_is_matched_by_name(string map)
    {
        var frame = WithMap("y ~ ns(x, 2) + z + t + dose + x:z", map);
        Assert.Equal(["01", "2", "dose", "z:x"], Frames.GroupNames(frame));
        Assert.Equal(Frames.Matrix(_frames.Load(Frames.Train, "y ~ ns(x, 2) + t + z + dose + x:z")), Frames.Matrix(frame));
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("column,group|x,a|doze,a", "map.csv, row 2 (line 3): train.csv has no column 'doze'. Did you mean 'dose'?")]
    [InlineData("x,a|z,b", "header 'column,group'")]
    public void A_faulty_group_map_is_refused(string map, string words) =>
        Frames.AssertRefused(() => WithMap("y ~ .", map), words);

    [Fact]
    public void A_mapped_column_outside_the_formula_is_mentioned()
    {
        WithMap("y ~ x", "column,group|x,a|z,a");
        _frames.AssertWarned("no main effect", "'z'");
    }

    [Fact]
    public void Any_block_of_a_long_table_with_gaps_can_be_filled_from_any_thread()
    {
        var kept = Enumerable.Range(0, 150_000).Where(row => row % 7 != 3 && row is < 20_000 or > 30_000).ToArray();
        var rows = Enumerable.Range(0, 150_000)
            .Select(row => $"{(Array.BinarySearch(kept, row) < 0 ? "" : row)},{row}.5,{"abc"[row % 3]}");
        var frame = _frames.Load(_frames.Csv("y,x,g|" + string.Join('|', rows)), "y ~ I(2 * x) * g");
        Assert.Equal(kept.Select(row => (double)row), frame.Response);
        Parallel.ForEach(Enumerable.Range(0, kept.Length).Chunk(2501), block =>
        {
            var cells = Enumerable.Repeat(-1.0, block.Length * 6).ToArray();
            frame.Fill(block[0], block.Length, cells, stride: 6);
            var expected = block.Select(
                row => (X: (2.0 * kept[row]) + 1, B: kept[row] % 3 == 1 ? 1 : 0, C: kept[row] % 3 == 2 ? 1 : 0));
            Assert.True(
                expected.SelectMany(row => new[] { row.X, row.B, row.C, row.X * row.B, row.X * row.C, -1 }).SequenceEqual(cells));
        });
    }

    public void Dispose() => _frames.Dispose();

    private static string ColumnNames(ModelFrame frame) =>
        string.Join(' ', frame.Design.Groups.SelectMany(group => group.ColumnNames));

    private ModelFrame WithMap(string formula, string map) =>
        _frames.Load(Frames.Train, new FrameOptions(formula) { GroupMapPath = _frames.Csv(map, "map.csv") });
}
