using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>How cbind(successes, failures) is read.</summary>
public sealed class TrialCountTests : IDisposable
{
    private const string Rows = "s,f,n,x|1,3,4,1|0,2,2,5|6,2,8,2|5,0,5,7";

    private readonly Frames _frames = new();

    public void Dispose() => _frames.Dispose();

    [Theory]
    [InlineData("cbind(s, f) ~ .", "n x")]
    [InlineData("cbind(s, n - s) ~ x + log(n)", "x log(n)")]
    [InlineData("cbind(ill = s, well = f) ~ x", "x")]
    public void The_response_is_the_share_of_successes(string formula, string groups)
    {
        var frame = Load(Rows, formula);

        Assert.Equal([0.25, 0, 0.75, 1], frame.Response);
        Assert.Equal([4, 2, 8, 5], frame.Trials);
        Assert.Equal(groups.Split(' '), Frames.GroupNames(frame));
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("|0,0,0,3", "cbind(s, f) ~ x", "1 of 5 rows for having no trials")]
    [InlineData("|1,,3,3", "cbind(s, f) ~ x", "1 of 5 rows")]
    [InlineData("|0.4,0.6,1,3", "cbind(s, f) ~ x", "not shares or percentages")]
    [InlineData("", "cbind(s, n) ~ x", "looks like the number of trials")]
    public void Doubtful_counts_get_a_warning(string more, string formula, string words)
    {
        Load(Rows + more, formula);
        _frames.AssertWarned(words);
    }

    [Theory]
    [InlineData("|-1,3,2,3", "cbind(s, f) ~ x", "row 5 (line 6)", "successes cannot be negative")]
    [InlineData("|4,0,3,3", "cbind(s, n - s) ~ x", "row 5 (line 6)", "failures cannot be negative")]
    [InlineData("|4,many,3,3", "cbind(s, f) ~ x", "row 5 (line 6)", "must be a number")]
    [InlineData("", "cbind(s, f) ~ x + f", "uses the response", "'f'")]
    [InlineData("", "cbind(s, n - s) ~ x + s", "uses the response", "'s'")]
    [InlineData("", "cbind(s, f) ~ n + strata(x)", "strata()", "a row for each trial")]
    public void Impossible_counts_and_terms_are_refused(string more, string formula, string first, string second) =>
        Frames.AssertRefused(() => Load(Rows + more, formula), first, second);

    private ModelFrame Load(string rows, string formula) =>
        _frames.Load(_frames.Csv(rows), new FrameOptions(formula) { Family = Family.Of(ResponseFamily.Binomial) });
}
