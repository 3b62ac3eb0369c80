using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>
/// Data on which a fit must be right, or say that it is not. Every sample has slopes 2, −1 and ½, and noise of variance 1.
/// </summary>
public sealed class SilentFailureTests
{
    private static readonly AnalysisOptions FiveFolds = new() { Lambdas = 60, Validation = new FoldOptions { Folds = 5 } };

    public static IEnumerable<object[]> DominantCases =>
        from method in Method.All
        from isKept in new[] { true, false }
        from scale in new[] { 1e2, 1e3, 1e5 }
        where isKept || scale < 1e5 || method.Name != "pencrdl"
        select new object[] { method.Name, isKept, scale };

    [Theory]
    [MemberData(nameof(DominantCases))]
    public void A_dominant_covariate_leaves_the_other_slopes_whole(string method, bool isKept, double scale)
    {
        var analysis = Checked(Dominated(150, 6, isKept, scale), Using(method));

        Close.Absolute([2, -1], analysis.Model.Coefficients[..2], 0.25);
        Assert.InRange(analysis.Validation.RepeatErrors[0], 0.7, 1.35);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void So_it_does_on_wide_data(bool isKept) =>
        Close.Absolute([2, -1], Checked(Dominated(80, 200, isKept, 1e4), Using("vgpencr")).Model.Coefficients[..2], 0.4);

    [Fact]
    public void The_elbo_still_rises_where_the_noise_prior_follows_the_residual()
    {
        var elbo = Dominated(150, 6, isKept: false, 1e4).Analyse(FiveFolds).Posterior.Elbo;

        Assert.All(elbo.Zip(elbo[1..]), pair => Assert.True(pair.Second >= pair.First));
    }

    [Fact]
    public void A_prior_whose_tails_cannot_hold_the_dominant_covariate_says_what_it_underfits() => Assert.Contains(
        Checked(Dominated(150, 6, isKept: false, 1e6), Using("pencrdl")).Warnings.Select(FlagWording.Words),
        warning => warning.Contains("underfits group 0"));

    [Fact]
    public void Noise_below_the_rounding_of_the_moments_is_reported() => Assert.Contains(
        Checked(Dominated(150, 6, isKept: true, 1e9), FiveFolds).Warnings.Select(FlagWording.Words),
        warning => warning.Contains("within rounding"));

    [Theory]
    [InlineData(200, 6)]
    [InlineData(60, 150)]
    public void An_effect_in_the_difference_of_two_nearly_equal_columns_is_reported(int rows, int columns)
    {
        var plain = Sample.Random(seed: 2, rows, [.. Enumerable.Repeat(1, columns)]);
        var paired = plain with
        {
            Rows = [.. plain.Rows.Select(row => (double[])[row[3] + (0.001 * row[0]), row[3], .. row[1..3], .. row[4..]])],
        };

        Assert.Contains(Checked(paired, FiveFolds).Warnings.Select(FlagWording.Words),
            warning => warning.Contains("clear effect of group 0 with group 1"));
    }

    [Fact]
    public void Correlated_columns_with_ordinary_effects_are_hardly_ever_reported()
    {
        var warnings = Enumerable.Range(1, 60).SelectMany(seed =>
            Checked(Sample.Random(seed, 150, [3, 2, 4, 1, 1, 3], correlation: seed % 3 * 0.3),
                FiveFolds).Warnings.Select(FlagWording.Words));

        Assert.InRange(warnings.Count(warning => warning.StartsWith("The model", StringComparison.Ordinal)), 0, 1);
    }

    [Fact]
    public void With_skewed_noise_and_uneven_folds_the_rules_keep_their_order_and_a_bad_pick_is_reported()
    {
        var badPicks = 0;
        foreach (var seed in Enumerable.Range(1, 60))
        {
            var (plain, random) = (Sample.Random(seed, 120, [1, 1, 1, 1, 1]), new SeededRandom(seed, 9));
            var skewed = plain with
            {
                Response = [.. plain.Response.Select(value => value + Math.Exp(random.NextNormal()))],
                FoldLabels = [.. Enumerable.Range(0, 120).Select(row => row < 1 ? 0 : row < 10 ? 1 : row < 40 ? 2 : 3)],
            };

            var analysis = Checked(skewed, FiveFolds with { Validation = new FoldOptions { Kind = FoldKind.Given } });

            var curve = analysis.Validation.Curve;
            Assert.InRange(analysis.Validation.Step, curve.Step(SelectionRule.OneStandardError), curve.Step(SelectionRule.Min));
            var isBad = analysis.Validation.RepeatErrors[0] > 1.25 * curve.Error.Min();
            Assert.Equal(isBad, analysis.Warnings.Select(FlagWording.Words).Any(warning => warning.Contains("The rule paired picks")));
            badPicks += isBad ? 1 : 0;
        }

        Assert.InRange(badPicks, 1, 12);
    }

    [Theory]
    [InlineData("vgpencr", false)]
    [InlineData("vgpencr", true)]
    [InlineData("ssgl", true)]
    [InlineData("bglss", false)]
    public void A_model_that_is_worse_than_the_mean_is_reported_with_the_error_of_the_mean(string method, bool isNested)
    {
        // Kept columns of noise, nearly as many as the rows.
        var junk = Sample.Random(seed: 1, rowCount: 40, [25, 1]) with
        {
            Response = Sample.Random(seed: 2, 40, [3]).Response,
            Groups = new GroupLayout([25, 1], [true, false]),
            FoldLabels = [.. Enumerable.Range(0, 40).Select(row => row / 8)],
        };
        var folds = new FoldOptions { Kind = FoldKind.Given, IsNested = isNested, InnerFolds = 4 };
        var nullError = junk.Response.Select((value, row) =>
            Math.Pow(value - junk.Response.Where((_, other) => other / 8 != row / 8).Average(), 2)).Average();

        var warnings = Checked(junk, Using(method) with { Validation = folds }).Warnings.Select(FlagWording.Words);

        Assert.Contains(warnings, warning => warning.Contains("worse than the null model") && warning.Contains($"is {nullError:G4}."));
    }

    private static AnalysisOptions Using(string method) => FiveFolds with
    {
        Fit = new FitOptions { Method = Method.Named(method), Sweeps = 4000 },
        Validation = FiveFolds.Validation with { Rule = SelectionRule.Min },
    };

    private static Analysis Checked(Sample sample, AnalysisOptions options)
    {
        using var setup = sample.Prepare(options);
        return setup.Run(slots: 1, progress: null, CancellationToken.None);
    }

    /// <summary>The last column gets a slope of this many times the noise.</summary>
    private static Sample Dominated(int rows, int columns, bool isKept, double scale)
    {
        int[] sizes = [.. Enumerable.Repeat(1, columns)];
        var plain = Sample.Random(seed: 5, rows, sizes);
        return plain with
        {
            Response = [.. plain.Response.Zip(plain.Rows, (response, row) => response + (scale * row[^1]))],
            Groups = new GroupLayout(sizes, [.. sizes.Select((_, group) => isKept && group == columns - 1)]),
        };
    }
}
