using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Hybrid;

public sealed class HybridTests
{
    private static readonly FitOptions Hybrid = new() { Prior = PriorKind.Hybrid };
    private static readonly AnalysisOptions FiveFolds = new() { Lambdas = 20, Fit = Hybrid, Validation = new() { Folds = 5 } };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Awkward_data_gives_one_model_whether_rows_or_columns_are_factored(int seed)
    {
        var sample = Sample.Awkward(seed);
        Solution[] Path(DatasetStorage storage) => new Fitter(sample.ToDataset(storage), CorePool.Alone).Run(
            new(UnitKind.Full, default, Hybrid with { PathTolerance = 1e-9 }, null, []) { GridSize = 4, KeepsBackgrounds = true },
            CancellationToken.None).Result.Path.Solutions;

        var (byRows, byColumns) = (Path(DatasetStorage.RowsAlone), Path(DatasetStorage.Columns));

        Close.Absolute([.. byRows.SelectMany(sample.Predict)], [.. byColumns.SelectMany(sample.Predict)], 1e-5);
        Close.Absolute([.. byRows.Select(step => step.BackgroundShare)], [.. byColumns.Select(step => step.BackgroundShare)], 1e-5);
    }

    [Theory]
    [InlineData(200, 600)]
    [InlineData(300, 150)]
    public void One_large_effect_is_selected_and_the_small_ones_predict(int rows, int columns)
    {
        var sample = Polygenic.Sample(seed: 1, rows, columns, large: 2);

        var (hybrid, sparse) =
            (sample.Check(FiveFolds), sample.Check(FiveFolds with { Fit = new() { Posterior = PosteriorKind.Screened } }));

        Assert.Contains(0, hybrid.SelectedGroups(hybrid.Model));
        Assert.Equal(1, hybrid.Validation.Frequencies[0]);
        Assert.InRange(hybrid.Model.BackgroundShare, 0.1, 0.5);
        Assert.InRange(hybrid.Validation.Curve.Error.Min(), 1, sparse.Validation.Curve.Error.Min());
        Assert.Empty(hybrid.Warnings);
    }

    [Theory]
    [InlineData(150, 500)]
    [InlineData(2000, 12)]
    public void A_sparse_truth_is_selected_and_leaves_little_to_the_background(int rows, int columns)
    {
        var analysis = Sample.Random(seed: 4, rows, [.. Enumerable.Repeat(1, columns)]).Check(FiveFolds);

        Assert.Equal([0, 1, 2], analysis.SelectedGroups(analysis.Model));
        Assert.InRange(analysis.Model.BackgroundShare, 0, 0.1);
    }

    [Theory]
    [InlineData(100, 300)]
    [InlineData(300, 100)]
    public void A_kept_term_has_no_part_in_the_backgrounds_share(int rows, int columns)
    {
        var sample = Polygenic.Sample(seed: 1, rows, columns, large: 5);
        sample = sample with { Groups = new([.. Enumerable.Repeat(1, columns)], [true, .. new bool[columns - 1]]) };

        Assert.Equal(1, sample.Analyse(new() { Lambdas = 2, Fit = Hybrid }).Path[0].BackgroundShare, 1e-12);
    }

    [Fact]
    public void Pure_noise_is_said_to_have_no_signal()
    {
        var analysis = Polygenic.Sample(seed: 2, 100, 300, large: 0, background: 0).Check(FiveFolds);

        Assert.Contains(analysis.Warnings, warning => warning.Code is Code.NoSignal or Code.WorseThanNull);
    }

    [Theory]
    [InlineData(80, 200, false)]
    [InlineData(120, 30, false)]
    [InlineData(80, 200, true)]
    [InlineData(120, 30, true)]
    public void Held_out_predictions_have_the_curves_error(int rows, int columns, bool isNested)
    {
        var sample = Polygenic.Sample(seed: 5, rows, columns, large: 2);

        var analysis = sample.Analyse(
            FiveFolds with { PredictsHeldOut = true, Validation = new() { Folds = 4, IsNested = isNested, InnerFolds = 3 } });

        var errors = isNested ? analysis.Validation.NestedErrors[SelectionRule.Paired] : analysis.Validation.RepeatErrors;
        Close.Relative(errors, [sample.Response.Zip(analysis.HeldOut.Links, (y, link) => (y - link) * (y - link)).Average()], 1e-9);
    }

    [Fact]
    public void Nearly_separable_classes_get_a_larger_variance_than_the_evidence_picks()
    {
        var random = new SeededRandom(6);
        double[] y = [.. Enumerable.Range(0, 60).Select(row => row % 2.0)];
        double[][] x = [.. y.Select(label => Enumerable.Range(0, 150).Select(_ => (0.7 * label) + random.NextNormal()).ToArray())];
        var sample = new Sample(x, y, new GroupLayout([.. Enumerable.Repeat(1, 150)], new bool[150]));

        var analysis = sample.Analyse(FiveFolds with { Fit = Hybrid with { Family = Family.Of(ResponseFamily.Binomial) } });

        Assert.True(analysis.BackgroundMultiple > 1);
        Assert.InRange(analysis.Validation.Curve.Error.Min(), 0, 0.1);
    }

    [Theory]
    [InlineData(ResponseFamily.Gaussian)]
    [InlineData(ResponseFamily.Binomial)]
    public void Blocks_of_rows_give_the_curve_that_rows_give(ResponseFamily family)
    {
        var sample = Polygenic.Sample(seed: 7, 30_000, 30, large: 1, background: 0.05);
        sample = sample with
        {
            Response = family == ResponseFamily.Gaussian ? sample.Response : Array.ConvertAll(sample.Response, y => y > 3.5 ? 1.0 : 0),
            FoldLabels = [.. Enumerable.Range(0, 30_000).Select(row => row % 5)],
        };
        Analysis By(PartitionChoice partition) => sample.Analyse(FiveFolds with
        {
            Fit = Hybrid with { Family = Family.Of(family) },
            KeepsPath = true,
            Validation = new() { Kind = Problem.Partitions.FoldKind.Given, Partition = partition },
        });

        var (rows, blocks) = (By(PartitionChoice.Rows), By(PartitionChoice.Blocks));

        Assert.True(blocks.IsInBlocks);
        Close.Absolute(rows.Validation.Curve.Error, blocks.Validation.Curve.Error, rows.Validation.Curve.StandardError.Min() / 10);
        Close.Absolute(sample.Predict(rows.Path[blocks.Validation.Step]), sample.Predict(blocks.Model), 1e-6);
    }

    [Theory]
    [InlineData(400, 300, PosteriorKind.Auto)]
    [InlineData(400, 300, PosteriorKind.Screened)]
    [InlineData(200, 450, PosteriorKind.Auto)]
    [InlineData(800, 1000, PosteriorKind.Auto)]
    public void The_default_names_the_hybrid_only_where_it_leaves_a_background(int rows, int columns, PosteriorKind posterior)
    {
        bool Warns(double background) => Polygenic.Sample(seed: 8, rows, columns, large: 2, background)
            .Check(new() { Lambdas = 8, Fit = new() { Posterior = posterior }, Validation = new() { Folds = 2 } })
            .Warnings.Any(warning => warning.Code == Code.ManySmallEffects && LibraryWording.Of(warning).Contains("PriorKind.Hybrid"));

        Assert.True(Warns(background: 4));
        Assert.False(Warns(background: 0));
    }

    [Theory]
    [InlineData(0.7, true)]
    [InlineData(0, false)]
    public void Selecting_most_of_hundreds_of_columns_is_warned_of_if_they_are_correlated(double correlation, bool warns)
    {
        var sample = Sample.Random(seed: 9, 2500, [.. Enumerable.Repeat(1, 210)], correlation);
        static double Alternating(double[] row) => row.Select((x, column) => column % 2 == 0 ? x : -x).Sum();
        sample = sample with { Response = [.. sample.Response.Zip(sample.Rows, (y, row) => y + Alternating(row))] };

        var analysis = sample.Check(new() { Lambdas = 8, Validation = new() { Folds = 3 } });

        Assert.Equal(warns, analysis.Warnings.Any(warning => warning.Code == Code.ManySmallEffects));
    }

    [Fact]
    public void A_design_beyond_a_kernel_is_refused_with_the_memory_that_it_would_need()
    {
        var groups = new GroupLayout([.. Enumerable.Repeat(1, 300_000)], new bool[300_000]);
        var names = new Names("the cohort", group => $"{group}", column => $"{column}");

        var refusal = Assert.Throws<InputException>(() =>
            SlotMemory.RefuseTooLarge(DatasetStorage.Columns, 200_000, groups, Hybrid with { Posterior = PosteriorKind.Screened }, names));

        Assert.Equal(Code.TooLarge, refusal.Diagnostic.Code);
        Assert.Matches(@"needs about 8\d\d\.\d GB.*hybrid prior", refusal.Message);
    }

    [Fact]
    public void The_library_keeps_the_background_apart_along_the_whole_path()
    {
        var sample = Polygenic.Sample(seed: 10, 100, 160, large: 2);
        var data = new GroupedData(
            MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRowArrays(sample.Rows), sample.Response,
            [.. Enumerable.Range(0, 160).Select(column => $"g{column % 80}")]);

        var result = Vgpencr.CrossValidate(data, new() { Estimator = new() { Prior = PriorKind.Hybrid, LambdaCount = 10 } });

        var model = result.Model;
        var standsOut = Enumerable.Range(0, 160).Where(column => model.Coefficients[column] != model.Background[column]);
        Assert.Contains("g0", model.SelectedGroups);
        Assert.Equal(model.SelectedGroups, standsOut.Select(column => $"g{column % 80}").Distinct());
        Assert.DoesNotContain(0, model.Background);
        Assert.All(result.Path, step => Assert.Equal(sample.Response.Average(), sample.Rows.Average(row => step.Predict(row)), 1e-9));
    }
}
