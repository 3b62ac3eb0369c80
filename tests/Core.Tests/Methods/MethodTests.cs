using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Methods;

public sealed class MethodTests
{
    private static readonly Sample Easy = Sample.Random(seed: 1, rowCount: 150, [3, 2, 4, 1, 3, 2]);

    public static TheoryData<string> Others => ["vpencr", "pencrdl", "ssgl", "bglss"];

    /// <summary>Expected: gglasso on the orthonormalised groups, with lambda = σ²λ/n and equal penalty factors.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ssgl_with_equal_spike_and_slab_and_known_noise_is_the_group_lasso(bool isWide)
    {
        double[][] rows = [.. Enumerable.Range(1, 60).Select(i =>
            Enumerable.Range(1, 20).Select(j =>
                Math.Sin((i * j * 0.37) + j) + (0.5 * Math.Cos(i * (((j - 1) / 4) + 1) * 1.3))).ToArray())];
        double[] response =
            [.. rows.Select((x, i) => (2 * x[0]) - x[2] + (1.5 * x[9]) + (0.3 * x[13]) + Math.Sin((i + 1) * (i + 1) * 0.11))];
        var sample = new Sample(rows, response, new GroupLayout([4, 4, 4, 4, 4], new bool[5]));
        var dataset = sample.ToDataset(isWide ? DatasetStorage.RowsAlone : DatasetStorage.RowsAndMoments);
        var training = sample.Train(dataset.Storage, new Workspace(CorePool.Alone));
        var search = new SpikeSlabSearch(training, new SpikeSlabOptions { Slab = 30, NoiseVariance = 0.5, Threshold = 1e-13 });

        // The spike is multiplied by √4.
        Assert.True(search.Climb(spike: 15, CancellationToken.None));

        var recorder = new PathRecorder(new SparseModels(DesignMatrix.Of(dataset), dataset.Header, training.Scaling), training, false);
        recorder.Record(new PathPoint(15, search.Coefficients()));
        var solution = recorder.ToResult().Solutions[0];
        var fitted = sample.Predict(solution);
        Assert.Equal([0, 2, 3], Enumerable.Range(0, 5).Where(group => sample.Groups.IsSelected(solution.Coefficients, group)));
        Close.Absolute(
            [3.402610882621, 1.009987535662, 2.380738996376, 0.621173683137, -3.240260975974],
            [.. fitted[..3], fitted[29], fitted[59]], 1e-8);
    }

    /// <summary>The group lasso at this λ₀ would shrink the slope of 2 by σ²λ₀√3/n, about 1.</summary>
    [Fact]
    public void Ssgl_at_the_top_of_its_ladder_drops_the_noise_and_hardly_shrinks_the_signal()
    {
        var analysis = Easy.Analyse(Options("ssgl") with { Lambda = 100 });
        var alone = (Easy with { Groups = new GroupLayout([3, 2, 4, 1, 3, 2], [true, false, false, false, false, false]) })
            .Analyse(Options("ssgl") with { Lambda = 100 });
        Assert.Equal([0], analysis.SelectedGroups(analysis.Model));
        Close.Absolute(alone.Model.Coefficients, analysis.Model.Coefficients, 0.02);
    }

    /// <summary>Here the response's variance is 1,300 times that of the noise, which must still be learned.</summary>
    [Fact]
    public void Ssgl_finds_a_small_effect_beside_a_huge_one()
    {
        var sample = Easy with { Response = [.. Easy.Response.Zip(Easy.Rows, (y, x) => y + (34 * x[0]) + x[9])] };
        var analysis = sample.Analyse(Options("ssgl") with { Lambda = 60 });
        Assert.Equal([0, 3], analysis.SelectedGroups(analysis.Model));
    }

    [Theory]
    [InlineData(80, 12)]
    [InlineData(20, 50)]
    public void Vpencr_is_vgpencr_with_the_mean_as_u_hat_where_all_groups_have_one_column(int rowCount, int columns)
    {
        var sample = Sample.Random(seed: 2, rowCount, [.. Enumerable.Repeat(1, columns)], correlation: 0.3);
        var options = Options("vpencr") with { Validation = new FoldOptions { Folds = 4 } };
        var single = sample.Analyse(options);
        var grouped = sample.Analyse(options with { Fit = new FitOptions { UHat = UHat.Mean } });
        Assert.Equal(grouped.Validation.Curve.Error, single.Validation.Curve.Error);
        Assert.Equal(grouped.Path.SelectMany(step => step.Coefficients), single.Path.SelectMany(step => step.Coefficients));
        Assert.NotEqual(sample.Analyse(options with { Fit = new FitOptions() }).Validation.Curve.Error, single.Validation.Curve.Error);
    }

    [Theory]
    [InlineData("vpencr")]
    [InlineData("pencrdl")]
    public void An_ungrouped_method_lets_a_group_in_column_by_column(string method) =>
        Assert.Contains(Easy.Analyse(Options(method)).Path, step => step.Coefficients is [not 0, 0, 0, ..]);

    [Theory]
    [MemberData(nameof(Others))]
    public void Each_method_finds_a_clear_signal_with_weights_blocks_and_a_kept_group(string method)
    {
        var sample = Easy with
        {
            Groups = new GroupLayout([3, 2, 4, 1, 3, 2], [false, false, true, false, false, false]),
            Weights = [.. Easy.Rows.Select((_, row) => 1.0 + (row % 2))],
        };
        var folds = new FoldOptions { Folds = 5, Partition = PartitionChoice.Blocks, Rule = SelectionRule.Min };
        var analysis = sample.Analyse(Options(method) with { Validation = folds });
        Close.Absolute([2, -1, 0.5], analysis.Model.Coefficients[..3], 0.25);
        Assert.DoesNotContain(0, analysis.Path[0].Coefficients[5..9]);
        Assert.InRange(analysis.Validation.Curve.Error.Min(), 0.7, 1.4);
    }

    [Theory]
    [MemberData(nameof(Others))]
    public void Awkward_data_gives_finite_errors(string method) => Assert.All(Enumerable.Range(1, 25), seed =>
    {
        var analysis = Sample.Awkward(seed).Analyse(Options(method, sweeps: 40) with { Validation = new FoldOptions { Folds = 3 } });
        Assert.All([.. analysis.Validation.Curve.Error, .. analysis.Model.Coefficients], value => Assert.True(double.IsFinite(value)));
    });

    /// <summary>The fold that holds the one odd row is left with a constant response, and so with no columns at all.</summary>
    [Theory]
    [MemberData(nameof(Others))]
    public void A_training_set_with_nothing_to_explain_predicts_its_mean(string method)
    {
        var sample = Easy with
        {
            Response = [.. Easy.Rows.Select((_, row) => row == 0 ? 4.0 : 1)],
            FoldLabels = [.. Easy.Rows.Select((_, row) => row % 2)],
        };
        var order = new WorkOrder(UnitKind.Fit, new(1, 2, 0, 1, 1, 0), Options(method, sweeps: 40).Fit, null, [1]) { GridSize = 2 };
        Close.Absolute([9], sample.Run(DatasetStorage.RowsAndMoments, order).Path.Losses, 1e-9);
    }

    [Theory]
    [InlineData("pencrdl")]
    [InlineData("ssgl")]
    public void A_models_own_lambda_passed_back_gives_the_same_model(string method)
    {
        var tuned = Easy.Analyse(Options(method) with { Validation = new FoldOptions { Folds = 3 } }).Model;
        Close.Absolute(tuned.Coefficients, Easy.Analyse(Options(method) with { Lambda = tuned.Lambda }).Model.Coefficients, 1e-8);
    }

    [Theory]
    [InlineData("pencrdl")]
    [InlineData("bglss")]
    public void A_sampler_follows_the_seed_and_warns_of_a_short_chain(string method)
    {
        var options = Options(method, sweeps: 100);
        var (first, again, other) =
            (Easy.Analyse(options), Easy.Analyse(options), Easy.Analyse(options with { Fit = options.Fit with { Seed = 2 } }));
        Assert.Equal(first.Path[^1].Coefficients, again.Path[^1].Coefficients);
        Assert.NotEqual(first.Path[^1].Coefficients, other.Path[^1].Coefficients);
        Assert.InRange(first.EffectiveSampleSize.Value, 1, 50);
        Assert.Contains("--sweeps", Assert.Single(first.Warnings.Select(FlagWording.Words)));
        Assert.Empty(Easy.Analyse(Options(method, sweeps: 10_000)).Warnings.Select(FlagWording.Words));
    }

    [Fact]
    public void Nesting_adds_no_work_where_there_is_nothing_to_tune()
    {
        var options = Options("bglss") with { Validation = new FoldOptions { Folds = 3, Repeats = 2, IsNested = true } };
        using var setup = Easy.Prepare(options);
        var validation = Easy.Analyse(options).Validation;
        Assert.Equal(1 + 6 + 1, setup.Plan().TotalUnits);
        Assert.Equal(validation.RepeatErrors, validation.NestedErrors[SelectionRule.Min]);
    }

    /// <summary>With effects as clear as these, τ_g² given λ has the mean ‖β_g‖/(λσ) + 1/λ², so EM settles at pσ/Σ‖β_g‖.</summary>
    [Fact]
    public void Monte_Carlo_EM_settles_at_its_fixed_point()
    {
        var noise = Sample.Random(seed: 4, rowCount: 2000, [3, 3]);
        var sample = noise with { Response = [.. noise.Response.Zip(noise.Rows, (y, x) => y + x[4])] };
        var lambda = sample.Analyse(Options("bglss", sweeps: 20_000)).Model.Lambda;
        Close.Relative([6 / (Math.Sqrt(4 + 1 + 0.25) + 1)], [lambda], 0.05);
    }

    [Theory]
    [InlineData(new[] { 3.0, 1, 2 }, 3, 2)]
    [InlineData(new[] { 3.0, 1, 2 }, 5, 1)]
    [InlineData(new[] { 3.0, 1, 2 }, 6, 0.5)]
    [InlineData(new[] { 3.0, 1, 2 }, 7, 0)]
    [InlineData(new[] { -3.0, 1, -2, -5 }, 5, -2)]
    [InlineData(new[] { -3.0, 1, -2, 5 }, 5, 0)]
    public void The_posterior_median_counts_the_draws_in_the_spike(double[] nonZero, int count, double expected) =>
        Assert.Equal(expected, BglssMethod.Median([.. nonZero], count));

    [Fact]
    public void Sweeps_allocate_nothing()
    {
        var (workspace, variates, prior) = (new Workspace(CorePool.Alone), new Variates(new SeededRandom(1)), new NoisePrior(1, 1));
        Assert.All([DatasetStorage.RowsAndMoments, DatasetStorage.RowsAlone], form =>
        {
            var training = Easy.Train(form, workspace);
            var laplace = new DirichletLaplaceChain(training.Form, training.Groups, prior, variates, workspace);
            var spike = new GroupSpikeSlabChain(training.Form, training.Groups, prior, variates);
            var allocated = new long[21];
            foreach (ref var bytes in allocated.AsSpan())
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                laplace.Sweep();
                spike.Sweep();
                bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            }

            // The median, as the first sweep sizes the buffers and the runtime now and then charges the thread for its own work.
            Assert.Equal(0, allocated.Order().ElementAt(10));
        });
    }

    private static AnalysisOptions Options(string method, int sweeps = 1000) =>
        new() { Lambdas = 30, Fit = new FitOptions { Method = Method.Named(method), Sweeps = sweeps } };
}
