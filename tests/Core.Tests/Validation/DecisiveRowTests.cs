using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Families;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Validation;

/// <summary>Folds from blocks, where a few rows carry a kept column's curvature.</summary>
[Trait("Speed", "Slow")]
public sealed class DecisiveRowTests
{
    private const int Rows = 12_000, Folds = 5, Repeats = 8;

    private static readonly int[] Sizes = [1, 1, 1, 1, 2];

    /// <summary>The column's values in the first rows. It is 0 in all others.</summary>
    private static readonly double[] Doses = [1.1, 1.4, 0.7, 0.9, 1.2, 1.6, 1.9, 2.3];

    [Fact]
    public void A_column_that_separates_a_fold_passes_the_check_of_the_curves_and_gets_a_warning()
    {
        var sample = Dosed(ResponseFamily.Binomial, events: 1);

        var blocks = sample.Check(Options(ResponseFamily.Binomial, repeats: 1));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.InRange(Miss(sample, blocks, repeat: 1), 20, 100);
        Assert.Matches("^A few rows decide a coefficient of the kept group 2\\. In 1 of the 5 folds", Assert.Single(Said(blocks)));
    }

    /// <summary>The seeds part the two events in the first repeat, which is the one that the curves' check sees.</summary>
    [Theory]
    [InlineData(ResponseFamily.Binomial, 1)]
    [InlineData(ResponseFamily.Poisson, 1)]
    [InlineData(ResponseFamily.Cox, 2)]
    public void The_warning_counts_the_folds_of_later_repeats_that_are_left_without_an_event(ResponseFamily family, int seed)
    {
        var sample = Dosed(family, events: 2);

        var blocks = sample.Check(Options(family, Repeats, seed));

        var separated = Separated(blocks);
        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.DoesNotContain(1, separated);
        Assert.InRange(Miss(sample, blocks, separated[0]), 20, 200);
        Assert.Contains($"kept group 2. In {separated.Count} of the 40 folds", Assert.Single(Said(blocks)));
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial, 1)]
    [InlineData(ResponseFamily.Poisson, 1)]
    [InlineData(ResponseFamily.Cox, 2)]
    public void Once_the_column_is_shrunk_as_advised_blocks_agree_with_rows_and_get_no_warning(ResponseFamily family, int seed)
    {
        var sample = Dosed(family, events: 2) with { Groups = new GroupLayout(Sizes, [false, false, false, true, false]) };

        var blocks = sample.Check(Options(family, Repeats, seed));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.Empty(Said(blocks));
        Assert.InRange(Miss(sample, blocks, Separated(blocks)[0]), -10, 10);
    }

    /// <summary>Neither column separates alone. Within the level, all events but that of row 0 are at the higher ages.</summary>
    [Fact]
    public void A_rare_level_that_separates_by_its_own_slope_gets_a_warning()
    {
        double[] ages = [31, 35, 38, 42, 45, 47, 55, 58, 61, 66, 69, 72];
        var sample = Drawn(ResponseFamily.Binomial, (row, _) => row < ages.Length ? (1, ages[row]) : (0, 0));
        sample = sample with { Response = [1, .. ages[1..].Select(age => age > 50 ? 1.0 : 0), .. sample.Response[ages.Length..]] };

        var blocks = sample.Check(Options(ResponseFamily.Binomial, repeats: 1));

        Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
        Assert.InRange(Miss(sample, blocks, repeat: 1), 20, 1000);
        Assert.Matches("kept group 2.* group 3\\. In 1 of the 5 folds", Assert.Single(Said(blocks)));
    }

    [Theory]
    [MemberData(nameof(Responses.WithLink), MemberType = typeof(Responses))]
    public void Rare_levels_with_both_outcomes_and_skewed_covariates_get_no_warning(ResponseFamily family)
    {
        var levels = Drawn(family, (row, _) => (row < 20 ? 1 : 0, row is >= 20 and < 60 ? 1 : 0));
        var skewed = Drawn(family, (_, values) => (Math.Exp(1.5 * values[2]), Math.Exp(values[3])));

        Assert.All([levels, skewed], sample =>
        {
            var blocks = sample.Check(Options(family, Repeats));
            Assert.True(blocks.IsInBlocks, $"{blocks.BlockCheck}");
            Assert.Empty(Said(blocks));
        });
    }

    /// <summary>The third and the fourth column are kept, and have no effect.</summary>
    private static Sample Drawn(ResponseFamily family, Func<int, double[], (double, double)> kept)
    {
        var sample = Sample.Random(4, Rows, Sizes, correlation: 0.3).Draw(family, 4, row => (0.6 * row[0]) - (0.4 * row[1]) - 0.5);
        foreach (var (row, values) in sample.Rows.Index())
        {
            (values[2], values[3]) = kept(row, values);
        }

        return sample with { Groups = new GroupLayout(Sizes, [false, false, true, true, false]) };
    }

    /// <summary>Of the rows with a dose, only the first have an event. All are at risk for as long as the median row.</summary>
    private static Sample Dosed(ResponseFamily family, int events)
    {
        var sample = Drawn(family, (row, values) => (row < Doses.Length ? Doses[row] : 0, values[3]));
        var median = sample.Response.Order().ElementAt(Rows / 2);
        var first = Doses.Select((_, row) => sample.Events is not null ? median : row < events ? 1 : 0);
        return sample with
        {
            Response = [.. first, .. sample.Response[Doses.Length..]],
            Events = sample.Events?.Select((has, row) => row < Doses.Length ? row < events : has).ToArray(),
        };
    }

    private static AnalysisOptions Options(ResponseFamily family, int repeats, int seed = 1) => Responses.For(family) with
    {
        Lambdas = 8,
        Validation = new() { Folds = Folds, Repeats = repeats, Seed = seed, Partition = PartitionChoice.Blocks },
    };

    private static IEnumerable<string> Said(Analysis analysis) =>
        analysis.Warnings.Where(warning => warning.Code == Code.BlockPartition).Select(warning => $"{warning.Text}");

    private static int[] FoldsOfRows(Analysis blocks, int repeat)
    {
        var (options, folds) = (blocks.Options.Validation, new int[Rows]);
        for (var fold = 1; fold <= Folds; fold++)
        {
            var split = new Split(options.Seed, Folds, options.InnerFolds, repeat, fold, 0) { InBlocks = true };
            Array.ForEach(blocks.Data.Items.Divide(split).Scored, row => folds[row] = fold - 1);
        }

        return folds;
    }

    /// <summary>The repeats in which one fold holds out both of the first two rows.</summary>
    private static List<int> Separated(Analysis blocks) =>
        [.. Enumerable.Range(1, Repeats).Where(repeat => FoldsOfRows(blocks, repeat) is var folds && folds[0] == folds[1])];

    /// <summary>A repeat's held-out deviance at the last λ, from exact fits on its folds, less that from blocks.</summary>
    private static double Miss(Sample sample, Analysis blocks, int repeat)
    {
        var exact = (sample with { FoldLabels = FoldsOfRows(blocks, repeat) }).Analyse(Responses.For(blocks.Options.Fit.Family.Kind) with
        {
            Lambdas = blocks.Options.Lambdas,
            Validation = new() { Kind = FoldKind.Given, Folds = Folds, Partition = PartitionChoice.Rows },
        });
        return Rows * (exact.Validation.Curve.Error[^1] - blocks.Validation.Curve.RepeatErrors(blocks.Options.Lambdas - 1)[repeat - 1]);
    }
}
