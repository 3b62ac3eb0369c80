using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>The expected events are those of R's glm() and Surv() for the same columns.</summary>
public sealed class ResponseTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData("y", "0 1 1 0", null, "0110", "1")]
    [InlineData("y", "0.0 1.0 1 0", null, "0110", "1")]
    [InlineData("y", "0 1 1 0", "0", "1001", "0")]
    [InlineData("y", "TRUE FALSE FALSE TRUE", null, "1001", "TRUE")]
    [InlineData("y", "FALSE TRUE FALSE TRUE", "false", "1010", "FALSE")]
    [InlineData("y", "case control control case", "case", "1001", "case")]
    [InlineData("y", "1 2 2 1", "2.0", "0110", "2")]
    [InlineData("y", "-1 1 1 1", "1", "0111", "1")]
    [InlineData("I(y > 3)", "1 5 3 4", null, "0101", "TRUE")]
    [InlineData("y > 3", "1 5 3 4", null, "0101", "TRUE")]
    [InlineData("y == 'yes'", "no yes maybe yes", null, "0101", "TRUE")]
    [InlineData("y %in% c('a', 'c')", "a b c d", null, "1010", "TRUE")]
    [InlineData("y - 1", "1 2 2 1", null, "0110", "1")]
    [InlineData("factor(y)", "0 1 1 0", null, "0110", "1")]
    [InlineData("factor(y, levels=c(1, 0))", "0 1 1 0", null, "1001", "0")]
    [InlineData("relevel(factor(y), ref='control')", "case control control case", null, "1001", "case")]
    [InlineData("ifelse(y > 3, 'high', 'low')", "1 5 3 4", "high", "0101", "high")]
    public void A_binary_response_is_1_for_its_event(string response, string cells, string? chosen, string expected, string label)
    {
        var frame = Load(ResponseFamily.Binomial, response + " ~ .", cells, chosen);
        Assert.Equal(expected, string.Concat(frame.Response));
        Assert.Equal(label, frame.Design.Event);
        Assert.Equal(["t", "x"], Frames.GroupNames(frame));
        Assert.Empty(_frames.Warnings);
    }

    [Theory]
    [InlineData("y", "control case case control", "1001", "control")]
    [InlineData("y", "Yes no no Yes", "1001", "Yes")]
    [InlineData("factor(y)", "10 9 9 10", "1001", "10")]
    public void The_later_of_two_words_is_the_event_and_the_user_is_told(string response, string cells, string expected, string label)
    {
        Assert.Equal(expected, string.Concat(Load(ResponseFamily.Binomial, response + " ~ x", cells).Response));
        _frames.AssertWarned($"'{label}' is taken as the event", "--event");
    }

    [Fact]
    public void A_class_in_dropped_rows_does_not_count()
    {
        var options = new FrameOptions("y ~ x") { Family = Family.Of(ResponseFamily.Binomial), Event = "b" };
        Assert.Equal([0, 1, 0], _frames.Load(_frames.Csv("y,x|a,1|c,|b,2|,3|a,4"), options).Response);
    }

    [Theory]
    [InlineData("Surv(t, y)", "0 1 1 0", null, "0110", "1", false)]
    [InlineData("survival::Surv(event=y, time=t)", "1 0 1 0", null, "1010", "1", false)]
    [InlineData("Surv(t, y, type='right')", "TRUE FALSE TRUE TRUE", null, "1011", "TRUE", false)]
    [InlineData("Surv(t, y)", "1 1 1 1", null, "1111", "1", false)]
    [InlineData("Surv(t, y)", "1 2 2 1", null, "0110", "2", true)]
    [InlineData("Surv(t, y)", "1 2 2 1", "1", "1001", "1", false)]
    [InlineData("Surv(t, y)", "dead alive dead dead", null, "1011", "dead", true)]
    [InlineData("Surv(t, y)", "dead dead dead dead", "dead", "1111", "dead", false)]
    [InlineData("Surv(t, y == 2)", "0 1 2 2", null, "0011", "TRUE", false)]
    [InlineData("Surv(t, y != 'lost')", "dead lost ill dead", null, "1011", "TRUE", false)]
    public void A_status_marks_the_events(string response, string cells, string? chosen, string expected, string label, bool warns)
    {
        var frame = Load(ResponseFamily.Cox, response + " ~ .", cells, chosen);
        Assert.Equal([5, 0, 8, 2], frame.Response);
        Assert.Equal(expected, string.Concat(frame.Events!.Select(happened => happened ? 1 : 0)));
        Assert.Equal((response, label), (frame.Design.ResponseName, frame.Design.Event));
        Assert.Equal(["x"], Frames.GroupNames(frame));
        Assert.Equal(warns, _frames.Warnings.Exists(warning => warning.Contains("--event")));
    }

    [Fact]
    public void A_time_may_be_computed_and_needs_no_status()
    {
        var frame = Load(ResponseFamily.Cox, "Surv((t + x) / 2) ~ x + y", "0 1 1 0");
        Assert.Equal([4, 0.5, 6, 1.5], frame.Response);
        Assert.Equal([true, true, true, true], frame.Events!);
        Assert.Null(frame.Design.Event);
    }

    [Fact]
    public void A_row_without_its_status_is_dropped()
    {
        var frame = Load(ResponseFamily.Cox, "Surv(t, y) ~ x", "0 NA 1 0");
        Assert.Equal([5, 8, 2], frame.Response);
        Assert.Equal([false, true, false], frame.Events!);
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "no yes no unsure", "row 4 (line 5)", "'no', 'unsure', 'yes'")]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "9 9 0 1", "row 1 (line 2)", "more than two classes")]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "0 1 0.25 1", "row 3 (line 4)", "proportions")]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "1 2 2 1", "values 1 and 2", "--event 2")]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "0 0 0 0", "y is constant", "4 rows")]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "no no no no", "y is constant", "4 rows")]
    [InlineData(ResponseFamily.Binomial, "y == yes ~ x", "no yes no no", "no column 'yes'", "in quotes")]
    [InlineData(ResponseFamily.Binomial, "cbind(y, t, t) ~ x", "0 1 1 0", "cbind()", "two counts")]
    [InlineData(ResponseFamily.Binomial, "I(y > 0) ~ x + y", "0 1 1 0", "term y uses the response", "'y'")]
    [InlineData(ResponseFamily.Poisson, "y ~ x", "0 3 -1 0", "row 3 (line 4)", "a count cannot be negative")]
    [InlineData(ResponseFamily.Poisson, "y ~ x", "0 0 0 0", "y is constant", "4 rows")]
    [InlineData(ResponseFamily.Gaussian, "y ~ x", "no yes no no", "row 1 (line 2)", "--family binomial")]
    [InlineData(ResponseFamily.Gaussian, "factor(y) ~ x", "0 1 1 0", "is a factor", "--family binomial")]
    [InlineData(ResponseFamily.Gaussian, "Surv(t, y) ~ x", "0 1 1 0", "Surv()", "--family cox")]
    [InlineData(ResponseFamily.Cox, "t ~ x", "0 1 1 0", "--family cox", "Surv(time, status)")]
    [InlineData(ResponseFamily.Cox, "Surv(t - 1, y) ~ x", "0 1 1 0", "row 2 (line 3)", "a time cannot be negative")]
    [InlineData(ResponseFamily.Cox, "Surv(y, t > 0) ~ x", "1 2 soon 4", "row 3 (line 4)", "y must be a number")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x", "0 0 0 0", "no events", "4 rows")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x", "alive alive alive alive", "'alive' in all 4 rows", "--event")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x", "0 1 2 2", "row 3 (line 4)", "y == 2")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x", "0 2 2 0", "values 0 and 2", "--event 2")]
    [InlineData(ResponseFamily.Cox, "Surv(t + 1, t, y) ~ x", "0 1 1 0", "row 1 (line 2)", "before the row's start")]
    [InlineData(ResponseFamily.Cox, "Surv(x, t, y, type='interval') ~ x", "0 1 1 0", "right-censored", "'type'")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y, type='left') ~ x", "0 1 1 0", "right-censored", "'type'")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x + strata(y)", "0 1 1 0", "strata(y) uses the response", "'y'")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x:strata(x)", "0 1 1 0", "cannot stand in an interaction", "x:factor(g) + strata(g)")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x + strata(.)", "0 1 1 0", "strata()", "must name its columns")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x + Surv(x)", "0 1 1 0", "the whole response", "Surv()")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y) ~ x + x:log1p(t)", "0 1 1 0", "uses the response", "'t'")]
    [InlineData(ResponseFamily.Cox, "Surv(t, y == 1 & t < 7) ~ x + y", "0 1 1 0", "uses the response", "'y'")]
    [InlineData(ResponseFamily.Cox, "Surv(t + x, y) ~ x + t", "0 1 1 0", "uses the response", "'t'")]
    public void A_response_that_does_not_suit_its_family_is_refused(
        ResponseFamily family, string formula, string cells, string first, string second) =>
        Frames.AssertRefused(() => Load(family, formula, cells), first, second);

    [Theory]
    [InlineData(ResponseFamily.Binomial, "y ~ x", "has only 'case', 'control'")]
    [InlineData(ResponseFamily.Gaussian, "t ~ x", "--family binomial")]
    [InlineData(ResponseFamily.Cox, "Surv(t) ~ x", "Surv(time, status)")]
    public void An_event_that_names_nothing_is_refused(ResponseFamily family, string formula, string words) =>
        Frames.AssertRefused(() => Load(family, formula, "case control case case", "Case"), "--event", words);

    [Theory]
    [InlineData(ResponseFamily.Gaussian, "0 1 1 0", "--family binomial")]
    [InlineData(ResponseFamily.Gaussian, "true FALSE True false", "--family binomial")]
    [InlineData(ResponseFamily.Poisson, "0 1.5 2 0.5", "row 2 (line 3): the count y is 1.5, and is not a whole number in 2 rows")]
    public void A_doubtful_response_gets_a_warning(ResponseFamily family, string cells, string words)
    {
        Load(family, "y ~ x", "0 1 2 0");
        Assert.Empty(_frames.Warnings);
        Load(family, "y ~ x", cells);
        _frames.AssertWarned(words);
    }

    public void Dispose() => _frames.Dispose();

    private ModelFrame Load(ResponseFamily family, string formula, string cells, string? chosen = null) => _frames.Load(
        _frames.Csv("y,t,x|" + string.Join('|', cells.Split(' ').Zip([",5,3", ",0,1", ",8,4", ",2,1"], string.Concat))),
        new FrameOptions(formula) { Family = Family.Of(family), Event = chosen });
}
