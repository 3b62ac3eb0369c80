using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Formulas;

public sealed class OffsetTests : IDisposable
{
    private const string Rows = "y,x,years,g|3,5,1,a|0,2,4,b|2,7,2,b|6,1,128,a";

    private readonly Frames _frames = new();

    [Theory]
    [InlineData("x + offset(log2(years))", "x", new[] { 0.0, 2, 1, 7 })]
    [InlineData("stats::offset(years) + g + (x + offset(-x))", "g x", new[] { -4.0, 2, -5, 127 })]
    [InlineData("x + offset(years) + offset((years))", "x", new[] { 1.0, 4, 2, 128 })]
    [InlineData("offset(2 * (g == 'b')) + . - x", "years", new[] { 0.0, 2, 2, 0 })]
    [InlineData(". + offset(log2(years))", "x g", new[] { 0.0, 2, 1, 7 })]
    [InlineData(". + years + offset(log2(years))", "x g years", new[] { 0.0, 2, 1, 7 })]
    public void Offsets_add_up_make_no_columns_and_leave_the_response_alone(string terms, string groups, double[] offsets)
    {
        var frame = _frames.Load(_frames.Csv(Rows), "y ~ " + terms);
        Assert.Equal(offsets, frame.Offsets!);
        Assert.Equal(groups.Split(' '), Frames.GroupNames(frame));
        Assert.Equal([3, 0, 2, 6], frame.Response);
        Assert.Empty(_frames.Warnings);
    }

    [Fact]
    public void A_row_without_its_offset_is_dropped()
    {
        Assert.Equal([1, 2, 128], Counts("x + offset(years)", Rows.Replace("2,4,b", "2,,b")).Offsets!);
        _frames.AssertWarned("Dropped 1 of 4 rows", "'years'");
    }

    [Fact]
    public void An_exposure_without_its_logarithm_gets_a_warning()
    {
        Assert.Null(Counts("x").Offsets);
        Counts("x + offset(log(years))");
        Assert.Empty(_frames.Warnings);
        Counts("x + offset(years)");
        _frames.AssertWarned("offset(years) runs from 1 to 128", "offset(log(exposure))");
    }

    [Theory]
    [InlineData("x + x:offset(years)", "An offset is added")]
    [InlineData("x * offset(years)", "An offset is added")]
    [InlineData("(x + g + offset(years))^2", "An offset is added")]
    [InlineData("x + keep(offset(years))", "An offset is added")]
    [InlineData("group(x, offset(years))", "An offset is added")]
    [InlineData("x + log(offset(years))", "An offset is added")]
    [InlineData("x - offset(years)", "offset(-x)")]
    [InlineData("x + offset(.)", "must name its columns")]
    [InlineData("x + offset(2)", "uses no column")]
    [InlineData("x + offset(g)", "offset(g) needs numbers")]
    [InlineData("x + offset(log(years - 1))", "row 1 (line 2): column 'years' is 1, so offset(log(years - 1)) is not a finite number")]
    [InlineData("x + offset(log1p(y))", "uses the response 'y'")]
    [InlineData("offset(years)", "no term to select")]
    public void An_offset_that_cannot_be_added_is_refused(string terms, string words) => Frames.AssertRefused(() => Counts(terms), words);

    [Fact]
    public void A_cox_offset_that_would_overflow_the_baseline_hazard_is_refused()
    {
        ModelFrame Survival(string offset) =>
            _frames.Load(_frames.Csv(Rows),
                new FrameOptions($"Surv(years, y > 1) ~ x + offset({offset})") { Family = Family.Of(ResponseFamily.Cox) });

        Assert.Equal(4, Survival("x + 20").Offsets!.Length);
        Frames.AssertRefused(() => Survival("x + 2000"), "subtract a constant");
    }

    public void Dispose() => _frames.Dispose();

    private ModelFrame Counts(string terms, string rows = Rows) =>
        _frames.Load(_frames.Csv(rows), new FrameOptions("y ~ " + terms) { Family = Family.Of(ResponseFamily.Poisson) });
}
