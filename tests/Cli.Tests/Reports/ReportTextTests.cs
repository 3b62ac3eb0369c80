using System.Net;
using System.Text.RegularExpressions;
using VgpencrCluster.Coordinator.Output;
using VgpencrCluster.Coordinator.Reports;
using VgpencrCluster.Coordinator.Results;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;

namespace VgpencrCluster.Cli.Tests.Reports;

/// <summary>What the page says of results whose every number is known.</summary>
public class ReportTextTests
{
    [Fact]
    public void The_finding_sorts_groups_by_their_stability()
    {
        double[] frequencies = [1, 0.9, 0.5, 0.49, 0.7, 0.2, 0, 0];
        Says(
            new InventedRun { Frequency = group => frequencies[group] }.Build(),
            "4 of 8 groups are selected for y", "2 of 4 selected groups are stable across folds",
            "90% of the 15 cross-validation fits: g0 g1 Less stable, in at least half of the fits: g2 Doubtful",
            "in under half of the fits: g3 Near misses, not in the model but in at least half of the fits: g4",
            "g4 The fits share most of their rows: each has about 80% of the data.");
    }

    [Fact]
    public void The_flat_error_stands_beside_the_null_model_and_is_called_optimistic() => Says(
        new InventedRun().Build(),
        "mean squared error is 0.500", "every row, has 2.00", "75% of the variance", "slightly optimistic", "3 repeats share one dataset");

    [Fact]
    public void A_nested_run_leads_with_the_nested_error()
    {
        var text = Says(
            new InventedRun { NestedError = 0.8 }.Build(), "mean squared error is 0.800", "60% of the", "Without nesting it is 0.500");
        Assert.DoesNotContain("optimistic", text);
    }

    [Fact]
    public void One_repeat_has_no_spread() =>
        Assert.DoesNotContain("error of a repeat", Says(new InventedRun { Repeats = 1 }.Build(), "one partition into 5 folds"));

    [Fact]
    public void Kept_groups_are_not_reported_as_findings() => Says(
        new InventedRun { KeptGroups = 1 }.Build(),
        "3 of 7 candidate groups are selected", "cross-validation fits: g1 Less stable",
        "by keep(): g0", "kept groups alone give about 2.00");

    [Fact]
    public void A_path_that_starts_with_other_groups_tells_nothing_of_the_kept_ones_alone()
    {
        var run = new InventedRun { KeptGroups = 1 }.Build();
        var slopes = run.Analysis.Path[0].Slopes.ToArray();
        slopes[1] = 0.1;
        run.Analysis.Path[0] = run.Analysis.Path[0] with { Slopes = slopes };
        Assert.DoesNotContain("kept groups alone", Says(run, "by keep(): g0"));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(100)]
    public void Equal_errors_select_nothing(int lambdas) => Says(
        new InventedRun { Lambdas = lambdas, Error = _ => 2.1, Frequency = _ => 0 }.Build(),
        "No group is selected for y", "0 groups are selected", "no better than that", "none of the variance");

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_resumed_run_has_no_timeline(int workers) => Says(
        new InventedRun { IsResumed = true, Workers = workers }.Build(),
        "No worker computed anything", "0 computed, 20 taken from an earlier run");

    [Fact]
    public void A_worker_that_uses_one_of_two_slots_is_half_busy() => Says(new InventedRun().Build(), "2: host1:7101 2 10 50%");

    [Fact]
    public void A_credible_level_is_shown_only_where_it_picked_the_model()
    {
        var run = new InventedRun().Build();
        var fit = run with { Analysis = run.Analysis with { Validation = null, Options = new AnalysisOptions { Level = 0.95 } } };
        Assert.DoesNotContain("credible", Says(run));
        Says(fit, "inside the 95% credible region", "not the probability that the selection is right", "No rows were held out");
        Says(fit with { Analysis = fit.Analysis with { Model = null } }, "no model was picked", "First to enter as λ falls: g0 g1 g2");
    }

    [Fact]
    public void A_method_with_no_lambda_and_no_ELBO_shows_neither()
    {
        var run = new InventedRun().Build();
        var (model, validation) = (run.Analysis.Model with { Lambda = double.NaN }, run.Analysis.Validation);
        var curve = new Curve([.. Enumerable.Repeat<double[]>([1], 15)], [.. Enumerable.Repeat(1.0, 15)], 5);
        var sampled = run.Analysis with
        {
            Options = run.Analysis.Options with { Fit = run.Analysis.Options.Fit with { Method = Method.Named("bglss") } },
            Path = [model],
            Model = model,
            Posterior = run.Analysis.Posterior with { Elbo = [], Tau = double.NaN },
            EffectiveSampleSize = 1234,
            Validation = validation with { Curve = curve },
        };
        var text = Says(run with { Analysis = sampled }, "fitted by bglss", "no λ to tune", "sample size of 1,234");
        Assert.DoesNotMatch("ELBO|optimistic|paired|The path", text);
        Assert.DoesNotContain("λ", Says(run with { Analysis = sampled with { Validation = null } }, "Selected, largest first: g0"));
    }

    [Fact]
    public void The_page_stays_small_for_5000_groups_and_100000_units()
    {
        var run = InventedRun.Large;
        Says(run, "2,500 of 5,000 groups", "other 4,800, see selection.csv",
            "100,000 work units", "1–84: 84 workers", "980 more are in");
        Assert.InRange(ReportPage.Render(run).Length, 1, 400_000);
    }

    [Fact]
    public void Warming_up_changes_no_page()
    {
        var run = new InventedRun().Build();
        var before = ReportPage.Render(run);
        ReportPage.WarmUp();
        Assert.Equal(before, ReportPage.Render(run));
    }

    [Theory]
    [InlineData(0.996, ">99%")]
    [InlineData(1, "100%")]
    [InlineData(0.004, "<1%")]
    [InlineData(0, "0%")]
    [InlineData(0.899, "89%")]
    [InlineData(0.29, "29%")]
    public void A_share_is_never_rounded_past_a_threshold(double share, string expected) => Assert.Equal(expected, Format.Percent(share));

    [Fact]
    public void A_long_name_is_cut_between_letters() => Assert.Equal("a😀…😀z", Format.Shortened("a😀😀😀😀😀😀z", longest: 8));

    private static string Says(JobResults results, params string[] phrases)
    {
        var page = ReportPage.Render(results);
        Assert.DoesNotMatch("NaN|Infinity|∞", page);
        var spaced = Regex.Replace(page[page.IndexOf("<body>", StringComparison.Ordinal)..], "<(p|h.|div|td|li)\\b|</b>(?=\\w)", " $0");
        var text = WebUtility.HtmlDecode(Regex.Replace(Regex.Replace(spaced, "<[^>]*>", ""), "\\s+", " "));
        Assert.All(phrases, phrase => Assert.True(text.Contains(phrase, StringComparison.Ordinal), $"No \"{phrase}\" in: {text}"));
        return text;
    }
}
