using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

public sealed class MissingIndicatorTests : IDisposable
{
    private const string Rows = "y,x,z,g,w|1,1,2,a,1|2,,4,b,2|3,3,,c,1|5,8,6,,3|4,4,4,a,2|7,,,b,1";

    private readonly Frames _frames = new();

    public void Dispose() => _frames.Dispose();

    [Fact]
    public void A_number_takes_its_mean_beside_a_marker_and_a_factor_gets_a_level()
    {
        var frame = Load(Rows, "y ~ x + g + w");

        Assert.Equal(["x", "g", "w"], Frames.GroupNames(frame));
        Assert.Equal(["x", "is.na(x)", "gb", "gc", "g(missing)", "w"], Columns(frame));
        Frames.AssertClose(
            [[1, 0, 0, 0, 0, 1], [4, 1, 1, 0, 0, 2], [3, 0, 0, 1, 0, 1], [8, 0, 0, 0, 1, 3], [4, 0, 0, 0, 0, 2], [4, 1, 1, 0, 0, 1]],
            Frames.Matrix(frame), 1e-15);
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("ns(log(x), df=2)")]
    [InlineData("poly(x, 2)")]
    [InlineData("scale(x)")]
    public void A_basis_is_that_of_the_rows_that_have_its_variable_and_the_others_take_its_means(string term)
    {
        var (filled, dropped) = (Frames.Matrix(Load(Rows, $"y ~ {term}")), Frames.Matrix(_frames.Load(_frames.Csv(Rows), $"y ~ {term}")));
        double[] means = [.. dropped[0].Select((_, column) => dropped.Average(row => row[column])), 1];

        Frames.AssertClose(
            [[.. dropped[0], 0], means, [.. dropped[1], 0], [.. dropped[2], 0], [.. dropped[3], 0], means], filled, 1e-14);
    }

    [Theory]
    [InlineData("x * z", "x,is.na(x),z,is.na(z),x:z")]
    [InlineData("x:z", "x:z,is.na(x) | is.na(z)")]
    [InlineData("x + x:z", "x,is.na(x),x:z,is.na(z)")]
    [InlineData("group(x, poly(x, 1), z)", "x,poly(x, 1),z,is.na(x),is.na(z)")]
    [InlineData("I(x > 3)", "I(x > 3)TRUE,I(x > 3)(missing)")]
    [InlineData("relevel(factor(g), 'c')", "relevel(factor(g), 'c')a,relevel(factor(g), 'c')b,relevel(factor(g), 'c')(missing)")]
    [InlineData("ifelse(is.na(x), 0, x)", "ifelse(is.na(x), 0, x)")]
    public void Each_gap_is_marked_once_where_it_belongs(string terms, string columns) =>
        Assert.Equal(columns, string.Join(',', Columns(Load(Rows, $"y ~ {terms}"))));

    [Fact]
    public void Rows_without_a_response_a_weight_or_an_offset_are_still_dropped()
    {
        var options = new FrameOptions("y ~ x + offset(t)") { Missing = MissingPolicy.Indicator, WeightColumn = "w" };
        var frame = _frames.Load(_frames.Csv("y,x,t,w|,90,0,1|2,90,,1|3,90,0,|4,,0,1|5,1,0,1|6,3,0,2"), options);

        Frames.AssertClose([[2, 1], [1, 0], [3, 0]], Frames.Matrix(frame), 0);
        Assert.DoesNotContain("indicator", Assert.Single(_frames.Warnings));
    }

    [Fact]
    public void Dropping_names_the_option_where_it_would_keep_rows()
    {
        _frames.Load(_frames.Csv(Rows), "y ~ x");

        _frames.AssertWarned("Dropped 2 of 6", "--missing indicator");
    }

    [Fact]
    public void A_variable_with_one_value_still_counts_by_its_absence_and_one_with_none_is_refused()
    {
        const string Ticks = "y,smokes,dose,none|1,yes,0.1,|2,,0.1,|3,yes,,|4,,0.1,";

        Frames.AssertClose([[0, 0.1, 0], [1, 0.1, 0], [0, 0.1, 1], [1, 0.1, 0]], Frames.Matrix(Load(Ticks, "y ~ smokes + dose")), 0);
        Assert.Empty(_frames.Warnings);
        Frames.AssertRefused(() => Load(Ticks, "y ~ dose + none"), "none is missing in all 4 rows");
    }

    [Fact]
    public void Values_outside_the_breaks_are_warned_of_and_impossible_ones_refused()
    {
        Load(Rows, "y ~ cut(x, c(0, 2, 5))");

        _frames.AssertWarned("Counted as missing", "1 row", "is 8");
        Frames.AssertRefused(() => Load(Rows, "y ~ log(x - 2)"), "A logarithm needs a positive value");
    }

    [Fact]
    public void A_column_that_is_recorded_for_one_outcome_only_is_warned_of()
    {
        var rows = Enumerable.Range(0, 60).Select(row => $"{row % 2},{(row % 2 == 1 ? row % 7 : "")},{(row % 3 > 0 ? row % 5 : "")}");

        Load("y,cause,x|" + string.Join('|', rows), "y ~ cause + x");

        _frames.AssertWarned("gives the response away: 'cause' (");
        Assert.DoesNotContain("'x'", _frames.Warnings[0]);
    }

    [Theory]
    [InlineData(PriorKind.Horseshoe)]
    [InlineData(PriorKind.Adaptive)]
    public void A_stored_model_predicts_the_rows_of_its_design_in_any_coding(PriorKind prior)
    {
        var frame = Load(Rows, "y ~ ns(x, df=2) + keep(z) + g * x + I(z > 3):w + cut(x, c(0, 3, 9))", prior);
        double[] slopes = [.. Enumerable.Range(1, frame.Groups.Columns).Select(column => Math.Sin(column))];

        var predictions = _frames.Predict(Stored(frame, slopes), _frames.Csv(Rows));

        Frames.AssertClose(Frames.Matrix(frame).Select(row => row.Zip(slopes, (x, slope) => x * slope).Sum()), predictions, 1e-12);
    }

    [Fact]
    public void A_variable_that_was_complete_in_training_takes_its_means_with_a_warning()
    {
        var model = Stored(Load("y,x,g|1,1,a|2,2,b|3,6,b|4,7,b", "y ~ x + g"), [10, 4]);

        Frames.AssertClose([40, 13, 43], _frames.Predict(model, _frames.Csv("x,g|,a|1,|NA,NA", "new.csv")), 1e-15);
        _frames.AssertWarned("no training row lacked", "x in 2 rows", "g in 2 rows");
    }

    [Fact]
    public void The_sample_of_version_4_predicts_as_its_numbers_say()
    {
        var model = ModelFile.Read(Repository.File("tests/Core.Tests/Models/Samples/v4-missing.json"));
        var path = _frames.Csv("x,g|2,a|,b|2,");

        Frames.AssertClose([1 + 4, 1 + 8 + 0.5 + 10, 1 + 4 + 30], _frames.Predict(model, path), 0);
        Assert.Empty(_frames.Warnings);
        Frames.AssertClose([5, double.NaN, double.NaN], Prediction.Score(model, path, new(), false, _ => { }, MissingPolicy.Drop).Links, 0);
    }

    [Fact]
    public void Inference_centres_a_filled_product_and_warns_of_bias()
    {
        var frame = Load(Rows, "y ~ x * z");

        Frames.AssertClose([6, 0, 0, 8, 0, 0], Frames.Matrix(frame.With(CentredDesign.Of(frame))).Select(row => row[^1]), 1e-14);
        Assert.Contains("Bias remains", Assert.Single(IncompleteAdjustment.Warnings(frame.Design)).Words());
        Assert.Empty(IncompleteAdjustment.Warnings(Load(Rows, "y ~ w").Design));
    }

    [Fact]
    public void The_library_marks_each_incomplete_group_once()
    {
        const double Gap = double.NaN;
        var gaps = new MissingIndicators(new[,] { { 1, 5, Gap }, { Gap, 7, 2 }, { 3, 9, 4 } }, ["a", "b", "a"]);

        Assert.Equal(["a", "b", "a", "a"], gaps.Groups);
        Assert.Equal(new double[,] { { 2, 1, 3, 1 }, { 0, 7, 0, 0 } }, gaps.Fill(new[,] { { Gap, 1, Gap }, { 0, Gap, 0 } }));
        Assert.Throws<ArgumentException>(() => new MissingIndicators(new[,] { { Gap }, { Gap } }, ["a"]));
    }

    private static IEnumerable<string> Columns(ModelFrame frame) => frame.Design.Groups.SelectMany(group => group.ColumnNames);

    private ModelFrame Load(string rows, string formula, PriorKind prior = default) =>
        _frames.Load(_frames.Csv(rows), new FrameOptions(formula) { Missing = MissingPolicy.Indicator, Prior = prior });

    private Model Stored(ModelFrame frame, double[] slopes)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(new Model(frame.Design, 0, slopes, "vgpencr", 1, 0.5), stream);
        var text = System.Text.Encoding.UTF8.GetString(stream.ToArray());
        Assert.Contains("\"format_version\": 4", text);
        return ModelFile.Read(_frames.Folder.Write("model.json", text));
    }
}
