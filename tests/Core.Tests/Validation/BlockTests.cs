using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Families;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Validation;

/// <summary>Folds with a link from the sums of blocks, against exact fits on the same folds.</summary>
[Trait("Speed", "Slow")]
public sealed class BlockTests
{
    private const int Rows = 12_000, Folds = 5;

    private static readonly int[] Sizes = [1, 1, 1, 3, 2, 4];

    [Theory]
    [InlineData(ResponseFamily.Binomial, "plain")]
    [InlineData(ResponseFamily.Binomial, "weights")]
    [InlineData(ResponseFamily.Binomial, "kept")]
    [InlineData(ResponseFamily.Binomial, "adaptive")]
    [InlineData(ResponseFamily.Binomial, "sorted")]
    [InlineData(ResponseFamily.Poisson, "offsets")]
    [InlineData(ResponseFamily.Poisson, "weights")]
    [InlineData(ResponseFamily.Poisson, "adaptive")]
    [InlineData(ResponseFamily.Poisson, "large count")]
    public void The_curve_is_within_a_tenth_of_a_standard_error_and_selects_alike(ResponseFamily family, string variant)
    {
        var (sample, options) = Case(family, variant);
        sample = sample with { FoldLabels = [.. Enumerable.Range(0, Rows).Select(row => row * 7919 % 10_007 % Folds)] };
        options = options with { Validation = new() { Kind = FoldKind.Given, Folds = Folds } };

        var (blocks, rows) = (sample.Analyse(With(options, PartitionChoice.Blocks)), sample.Analyse(With(options, PartitionChoice.Rows)));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.Null(rows.BlockCheck);
        Assert.DoesNotContain(blocks.Warnings, warning => warning.Code == Code.BlockPartition);
        AssertNear(rows.Validation.Curve.Error, blocks.Validation.Curve.Error, rows.Validation.Curve.StandardError);
        Assert.Equal(rows.SelectedGroups(rows.Model), blocks.SelectedGroups(blocks.Model));
        Close.Absolute(rows.Validation.Metrics.SelectMany(metric => metric.Curve.Error.Skip(2)).Append(0).ToList(),
            blocks.Validation.Metrics.SelectMany(metric => metric.Curve.Error.Skip(2)).Append(0).ToList(), 1e-3);
    }

    /// <summary>The second repeat is the first that no row is read for. Given its folds, a run on rows fits them exactly.</summary>
    [Theory]
    [InlineData(ResponseFamily.Binomial, "weights")]
    [InlineData(ResponseFamily.Binomial, "kept")]
    [InlineData(ResponseFamily.Poisson, "offsets")]
    [InlineData(ResponseFamily.Cox, "plain")]
    [InlineData(ResponseFamily.Cox, "weights")]
    [InlineData(ResponseFamily.Cox, "offsets")]
    [InlineData(ResponseFamily.Cox, "adaptive")]
    public void A_later_repeat_is_as_close_to_exact_fits_on_its_folds(ResponseFamily family, string variant)
    {
        var (sample, options) = Case(family, variant);
        options = options with { Validation = new() { Folds = Folds, Repeats = 2, Partition = PartitionChoice.Blocks } };
        var (blocks, labels) = (sample.Analyse(options), new int[Rows]);
        for (var fold = 1; fold <= Folds; fold++)
        {
            var split = new Split(options.Validation.Seed, Folds, options.Validation.InnerFolds, 2, fold, 0) { InBlocks = true };
            Array.ForEach(blocks.Data.Items.Divide(split).Scored, row => labels[row] = fold - 1);
        }

        var exact = (sample with { FoldLabels = labels })
            .Analyse(options with { Validation = new() { Kind = FoldKind.Given, Folds = Folds, Partition = PartitionChoice.Rows } });

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        double[] second = [.. Enumerable.Range(0, options.Lambdas).Select(step => blocks.Validation.Curve.RepeatErrors(step)[1])];
        AssertNear(exact.Validation.Curve.Error, second, exact.Validation.Curve.StandardError);
    }

    [Theory]
    [MemberData(nameof(Responses.WithLink), MemberType = typeof(Responses))]
    public void Nested_errors_are_those_of_exact_fits(ResponseFamily family)
    {
        var (sample, options) = Case(family, "plain");
        sample = sample with { FoldLabels = [.. Enumerable.Range(0, Rows).Select(row => row % Folds)] };
        options = options with { Validation = new() { Kind = FoldKind.Given, Folds = Folds, IsNested = true, InnerFolds = 4 } };

        var (blocks, rows) = (sample.Analyse(With(options, PartitionChoice.Blocks)), sample.Analyse(With(options, PartitionChoice.Rows)));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        var curve = rows.Validation.Curve;
        AssertNear(rows.Validation.NestedErrors[SelectionRule.Min], blocks.Validation.NestedErrors[SelectionRule.Min],
            [curve.StandardError[curve.Step(SelectionRule.Min)]]);
    }

    [Fact]
    public void Blocks_keep_a_cluster_in_one_fold_and_share_out_a_stratum()
    {
        int[] clusters = [.. Enumerable.Range(0, Rows).Select(row => row / 7)];
        int[] strata = [.. clusters.Select(each => each % 97 == 0 ? 1 : 0)];
        foreach (var fold in Enumerable.Range(1, Folds))
        {
            var split = new Split(1, Folds, 3, Repeat: 3, fold, 0) { InBlocks = true };
            var (training, scored, _) = new Partitioner(FoldKind.Grouped, Rows, clusters).Divide(split);
            Assert.Equal(Enumerable.Range(0, Rows), training.Concat(scored).Order());
            Assert.Empty(training.Select(row => clusters[row]).Intersect(scored.Select(row => clusters[row])));

            var rare = new Partitioner(FoldKind.Stratified, Rows, strata).Divide(split).Scored.Sum(row => strata[row]);
            Assert.InRange(rare - (strata.Sum() / Folds), 0, 1);
        }
    }

    /// <summary>With about one event for each column, a fold's mode is far from that of all rows.</summary>
    [Fact]
    public void Where_the_check_fails_the_run_says_so_and_has_the_numbers_of_exact_fits()
    {
        var sample = Sample.Random(3, 2000, [.. Enumerable.Repeat(2, 15)]).Draw(ResponseFamily.Binomial, 3, row => (4 * row[0]) - 10);
        var options = Responses.For(ResponseFamily.Binomial) with { Validation = new() { Folds = Folds, Repeats = 2 } };

        var (blocks, rows) = (sample.Check(With(options, PartitionChoice.Blocks)), sample.Check(With(options, PartitionChoice.Rows)));

        Assert.InRange(blocks.BlockCheck.Share, BlockCheck.LargestShare, double.PositiveInfinity);
        Assert.False(blocks.IsInBlocks);
        Assert.Equal(rows.Codes().Append(Code.BlocksRefitted).Order(), blocks.Codes().Order());
        Assert.Equal(rows.Validation.Curve.Error, blocks.Validation.Curve.Error);
        Assert.Equal(rows.Validation.Frequencies, blocks.Validation.Frequencies);
        Close.Absolute(rows.Model.Coefficients, blocks.Model.Coefficients, 1e-10);
    }

    /// <summary>
    /// Without the two large counts, the level's mode is several Newton steps away, and the check takes only one. A fold with higher
    /// counts widens the standard error, so that the check passes.
    /// </summary>
    [Fact]
    public void Large_counts_that_decide_a_kept_level_get_a_warning()
    {
        var (sample, options) = Case(ResponseFamily.Poisson, "plain");
        sample = sample with
        {
            Rows = [.. sample.Rows.Select(double[] (row, number) => [.. row[..2], number < 3 ? 1 : 0, .. row[3..]])],
            Response = [300, 200, 1, .. sample.Response.Select((count, row) => count + (row % Folds == 4 ? 4 : 0)).Skip(3)],
            Groups = new GroupLayout(Sizes, [.. Sizes.Select((_, group) => group == 2)]),
            FoldLabels = [0, 0, .. Enumerable.Range(1, Rows - 2).Select(row => row % Folds)],
        };
        options = options with { Validation = new() { Kind = FoldKind.Given, Folds = Folds } };

        var blocks = sample.Analyse(With(options, PartitionChoice.Blocks));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.Contains(blocks.Warnings, warning => warning.Code == Code.BlockPartition);
    }

    private static (Sample Sample, AnalysisOptions Options) Case(ResponseFamily family, string variant)
    {
        var (random, options) = (new SeededRandom(5), Responses.For(family));
        var sample = Sample.Random(4, Rows, Sizes, correlation: 0.3)
            .Draw(family, 4, row => (0.6 * row[0]) - (0.4 * row[1]) + (0.1 * row[3]) - 0.5);
        double[] Uniform(double from) => Array.ConvertAll(sample.Rows, _ => from + random.NextUniform());
        return variant switch
        {
            "weights" => (sample with { Weights = Array.ConvertAll(Uniform(0.3), value => 40 * value * value) }, options),
            "offsets" => (sample with { Offsets = Uniform(-2) }, options),
            "large count" => (sample with { Offsets = Uniform(-1), Response = [120, .. sample.Response[1..]] }, options),
            "kept" => (sample with { Groups = new GroupLayout(Sizes, [.. Sizes.Select((_, group) => group is 1 or 4)]) }, options),
            "adaptive" => (sample, options with { Fit = options.Fit with { Prior = PriorKind.Adaptive } }),
            "sorted" => (sample.Subset([.. Enumerable.Range(0, Rows).OrderBy(row => sample.Response[row])]), options),
            _ => (sample, options),
        };
    }

    private static AnalysisOptions With(AnalysisOptions options, PartitionChoice partition) =>
        options with { Validation = options.Validation with { Partition = partition } };

    private static void AssertNear(double[] exact, double[] approximate, double[] standardErrors) =>
        Close.Absolute(
            new double[exact.Length], [.. exact.Select((error, step) => (approximate[step] - error) / standardErrors[step])], 0.1);
}
