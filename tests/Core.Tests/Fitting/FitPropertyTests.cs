using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Core.Estimation.Priors;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>Properties of one fit, on problems and options that a seed decides.</summary>
public sealed class FitPropertyTests
{
    private static readonly Split FirstFold = new(Seed: 1, Folds: 4, InnerFolds: 0, Repeat: 1, Fold: 1, InnerFold: 0);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    public static TheoryData<int> FewSeeds => [.. Enumerable.Range(101, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_elbo_never_falls_and_is_the_textbook_one(int seed)
    {
        var (sample, options) = (Sample.Awkward(seed), Options(seed));
        options = options with { Cavi = options.Cavi with { MaxCycles = 30, RunsAllCycles = true } };

        var elbo = sample.Analyse(new AnalysisOptions { Fit = options, Lambdas = 2 }).Posterior.Elbo;

        Assert.All(elbo.Zip(elbo.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-7, $"{pair.First} fell to {pair.Second}"));
        Close.Absolute(new Textbook(sample, options, 30).Elbo, elbo, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_solution_meets_the_kkt_conditions_of_the_textbook_posterior(int seed)
    {
        var (sample, options) = (Sample.Awkward(seed), Options(seed));

        var analysis = sample.Analyse(new AnalysisOptions { Fit = options, Lambdas = 25 });

        var textbook = new Textbook(sample, options, analysis.Posterior.Elbo.Length);
        Assert.All(analysis.Path, solution => Assert.InRange(textbook.Violation(solution), -1, 1e-7));
        Close.Relative([.. analysis.Path.Select(textbook.Distance)], [.. analysis.Path.Select(solution => solution.Distance)], 1e-6);
        Assert.DoesNotContain(analysis.Warnings.Select(FlagWording.Words), warning => warning.Contains("KKT"));
    }

    [Fact]
    public void A_large_collinear_path_meets_the_kkt_conditions_too()
    {
        // Large enough for conjugate gradients, and with a group that is too large for the plain loops.
        var sample = Sample.Random(seed: 1, rowCount: 260, [.. Enumerable.Repeat(3, 110), 90], correlation: 0.8);

        var analysis = sample.Analyse(new AnalysisOptions { Lambdas = 40 });

        var textbook = new Textbook(sample, new FitOptions(), analysis.Posterior.Elbo.Length);
        Assert.All(analysis.Path, solution => Assert.InRange(textbook.Violation(solution), -1, 1e-9));
        Assert.InRange(analysis.SelectedGroups(analysis.Path[^1]).Count(), 90, 111);
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void The_path_starts_with_the_kept_groups_alone_and_takes_another_just_below(int seed)
    {
        var sample = Sample.Awkward(seed);
        var kept = Enumerable.Range(0, sample.Groups.Count).Where(sample.Groups.IsKept).ToList();
        var first = sample.Analyse(new AnalysisOptions { Lambdas = 2 });

        var below = sample.Analyse(new AnalysisOptions { Lambdas = 2, Lambda = first.Path[0].Lambda * (1 - 1e-6) });

        Assert.Equal(kept, first.SelectedGroups(first.Path[0]));
        Assert.Equal(kept.Count + 1, below.SelectedGroups(below.Model).Count());
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Any_number_of_segments_gives_the_same_path_and_curve(int seed)
    {
        var sample = Sample.Awkward(seed);
        var options = new AnalysisOptions
        {
            Lambdas = 20,
            Validation = new FoldOptions { Folds = 3 },
            Fit = new FitOptions { PathTolerance = 1e-9 }
        };

        var (whole, cut) = (sample.Analyse(options with { Segments = 1 }), sample.Analyse(options with { Segments = 2 + (seed * 7 % 23) }));

        Close.Absolute([.. whole.Path.SelectMany(sample.Predict)], [.. cut.Path.SelectMany(sample.Predict)], 1e-8);
        Close.Relative(whole.Validation.Curve.Error, cut.Validation.Curve.Error, 1e-6);
        Assert.Equal(whole.Validation.Frequencies, cut.Validation.Frequencies);
        Assert.Equal(whole.Model.Coefficients, cut.Model.Coefficients);
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Both_forms_give_the_same_posterior_and_errors(int seed)
    {
        var (sample, options) = (Sample.Awkward(seed), Options(seed) with { PathTolerance = 1e-11 });
        var posterior = new WorkOrder(UnitKind.Posterior, FirstFold, options, null, []);
        var (square, wide) =
            (sample.Run(DatasetStorage.RowsAndMoments, posterior).Posterior, sample.Run(DatasetStorage.RowsAlone, posterior).Posterior);
        var fit = new WorkOrder(UnitKind.Fit, FirstFold, options, null, square.Grid.Values(10));

        Close.Relative(square.Elbo, wide.Elbo, 1e-8);
        Close.Relative(square.Problem.Region.Precisions, wide.Problem.Region.Precisions, 1e-8);
        Close.Relative(square.Problem.Weights, wide.Problem.Weights, 1e-8);
        Close.Relative(square.Grid.Values(2), wide.Grid.Values(2), 1e-8);
        Close.Relative(sample.Run(DatasetStorage.RowsAndMoments, fit).Path.Losses,
            sample.Run(DatasetStorage.RowsAlone, fit).Path.Losses, 1e-8);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(0, 1e6)]
    [InlineData(1, 3)]
    [InlineData(1, 1e6)]
    [InlineData(2, 3)]
    public void Held_out_responses_never_reach_a_fit(int form, double disturbance)
    {
        var sample = Sample.Random(
            seed: 7, rowCount: 80, [2, 3, 1, 4, 2, 2], 0.5) with
        { FoldLabels = [.. Enumerable.Range(0, 80).Select(row => row % 4)] };
        var changed = sample with { Response = [.. sample.Response.Select((y, row) => row % 4 == 0 ? y * disturbance * (row % 7) : y)] };
        var lambdas = sample.Analyse(new AnalysisOptions { Lambdas = 15 }).Path.Select(solution => solution.Lambda).ToList();
        double[] Slopes(Sample data)
        {
            var workspace = new Workspace(CorePool.Alone);
            var training = data.Train((DatasetStorage)form, workspace, FirstFold);
            var cavi = NewCavi(training, workspace);
            cavi.Run(new CaviOptions());
            var penalty = Penalty.Adaptive(training.Groups, cavi.Moments.ExpectedSquare);
            var solver = new PathSolver(training.Form, cavi.Region, penalty, 1e-12, workspace);
            return [.. lambdas.SelectMany(lambda =>
            {
                var theta = new double[data.Groups.Columns + 2];
                solver.Solve(lambda);
                training.Scaling.Unscale(solver.Coefficients, theta);
                return theta[..^2];
            })];
        }

        Close.Absolute(Slopes(sample), Slopes(changed), 1e-8);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.95)]
    public void A_model_picked_by_its_level_lies_on_the_edge_of_that_region(double level)
    {
        var sample = Sample.Random(seed: 3, rowCount: 100, [2, 1, 3, 3, 2]);

        var analysis = sample.Analyse(new AnalysisOptions { Level = level, Lambdas = 2 });

        // R: qchisq(c(0.05, 0.95), 11)
        var textbook = new Textbook(sample, new FitOptions(), analysis.Posterior.Elbo.Length);
        Assert.Equal(level < 0.5 ? 4.574813079 : 19.67513757, textbook.Distance(analysis.Model), 1e-6);
        Assert.Equal(level, analysis.CredibleLevel(analysis.Model), 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_cavi_cycle_allocates_nothing(int form)
    {
        var workspace = new Workspace(CorePool.Alone);
        var sample = Sample.Random(seed: 1, rowCount: 60, [.. Enumerable.Repeat(4, 30)]);
        var cavi = NewCavi(sample.Train((DatasetStorage)form, workspace, FirstFold), workspace);
        cavi.Cycle();
        cavi.Cycle();

        var before = GC.GetAllocatedBytesForCurrentThread();
        cavi.Cycle();

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void What_outlives_its_share_of_the_workspace_fails_and_reads_no_other_fits_numbers()
    {
        var (sample, workspace) = (Sample.Random(seed: 1, rowCount: 60, [2, 3]), new Workspace(CorePool.Alone));
        var first = sample.Train(DatasetStorage.RowsAndMoments, workspace, FirstFold);
        var (cavi, other) = (NewCavi(first, workspace), NewCavi(first, workspace));
        cavi.Cycle();
        other.Cycle();
        Assert.Throws<InvalidOperationException>(() => cavi.System.InverseForm(new double[5]));

        sample.Train(DatasetStorage.RowsAndMoments, workspace);

        Assert.Throws<InvalidOperationException>(cavi.Cycle);
        Assert.Throws<InvalidOperationException>(() => first.Scorer.Score([[0, 0, 0, 0, 0, -1, 0]]));
    }

    private static Cavi NewCavi(TrainingSet training, Workspace workspace) =>
        new(training.Form, training.Groups, new Horseshoe(training.Groups, Tau.Default, training.Form.Weight), workspace);

    private static FitOptions Options(int seed) => new()
    {
        Standardize = seed % 5 != 0,
        UHat = seed % 4 == 0 ? UHat.Mean : UHat.Moment,
        Cavi = new CaviOptions
        {
            Tau = (seed % 3) switch
            {
                0 => Tau.Default,
                1 => new Tau(TauRule.Elbo, 1),
                _ =>
            new Tau(TauRule.Fixed, 0.3)
            }
        },
    };
}
