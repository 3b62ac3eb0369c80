using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Formulas;

namespace VgpencrCluster.Core.Tests.DataChecks;

/// <summary>Rows that are dropped for missing values, beside those in use. The tables are patterns whose means are plain to see.</summary>
public sealed class DroppedRowTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData(ResponseFamily.Gaussian, "y", "the mean of y is 8.5 in those 40, and 3.5 in the 160")]
    [InlineData(ResponseFamily.Poisson, "y", "the mean of y is 8.5 in those 40, and 3.5 in the 160")]
    [InlineData(ResponseFamily.Binomial, "I(y > 5)", "is 1 in those 40, and 0.25 in the 160")]
    [InlineData(ResponseFamily.Binomial, "size", "the share of 'small' in size is 0 in those 40, and 0.75 in the 160")]
    [InlineData(ResponseFamily.Cox, "Surv(y + 1)", "is 9.5 in those 40, and 4.5 in the 160")]
    public void The_column_whose_gaps_go_with_the_response_is_named(ResponseFamily family, string response, string means)
    {
        _frames.Load(Table(), new FrameOptions($"{response} ~ x + selective") { Family = Family.Of(family) });

        _frames.AssertWarned("lacking 'selective'", means);
    }

    [Fact]
    public void Gaps_that_ignore_the_response_are_only_counted()
    {
        _frames.Load(Table(), "y ~ x + even");

        Assert.StartsWith("Dropped 50 of 200 rows", Assert.Single(_frames.Warnings));
    }

    [Fact]
    public void A_column_with_more_gaps_does_not_take_the_blame()
    {
        _frames.Load(Table(), "y ~ even + selective");

        _frames.AssertWarned("lacking 'selective' differ");
        Assert.DoesNotContain(_frames.Warnings, warning => warning.Contains("differ") && warning.Contains("'even'"));
    }

    public void Dispose() => _frames.Dispose();

    private string Table() => _frames.Csv(string.Join('|', Enumerable.Range(0, 200).Select(row => string.Join(',',
            row % 10, row % 10 > 5 ? "large" : "small", row % 7, row % 10 >= 8 ? "NA" : $"{row % 11}", row < 50 ? "NA" : $"{row % 13}"))
        .Prepend("y,size,x,selective,even")));
}
