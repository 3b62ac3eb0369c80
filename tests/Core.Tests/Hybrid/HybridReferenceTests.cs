using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Hybrid;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Hybrid;

/// <summary>Against tests/Reference/hybrid.R, and against ridge regressions that are solved here by MathNet.</summary>
public sealed class HybridReferenceTests
{
    private static readonly Split FirstFold = new(Seed: 1, Folds: 8, InnerFolds: 0, Repeat: 1, Fold: 1, InnerFold: 0);

    public static TheoryData<string> Cases => [.. ResponseCase.Names("hybrid")];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_variance_the_path_and_a_folds_loss_are_those_of_the_equations(string name)
    {
        var (r, sample, fit) = Load(name);
        fit = fit with { Cavi = new() { MaxCycles = 12, RunsAllCycles = true, Tolerance = 1e-15 }, PathTolerance = 1e-9 };

        var analysis = sample.Analyse(new() { Lambdas = 6, Fit = fit });
        var fold = RunUnit(sample, fit, order => order with { Kind = UnitKind.Fit, Lambdas = r.Expected("lambda") });

        var background = analysis.Background;
        Close.Relative([.. r.Expected("variance"), .. r.Expected("freedom")], [background.Variance, background.Freedom], 1e-5);
        Close.Relative(r.Expected("lambda"), [.. analysis.Path.Select(solution => solution.Lambda)], 1e-5);
        Close.Absolute(
            r.Expected("path"),
            [.. analysis.Path.SelectMany(step => step.Coefficients.Concat(step.Background).Prepend(step.Intercept))], 1e-5);
        Close.Relative(r.Expected("loss"), fold.Path.Losses, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_path_from_a_sent_posterior_has_the_bits_of_one_unit(string name)
    {
        var (r, sample, fit) = Load(name);
        var lambdas = r.Expected("lambda");

        var problem = RunUnit(sample, fit, order => order).Posterior.Problem;

        Assert.Equal(
            RunUnit(sample, fit, order => order with { Kind = UnitKind.Fit, Lambdas = lambdas }).Path.Losses,
            RunUnit(sample, fit, order => order with { Kind = UnitKind.Path, Lambdas = lambdas, Problem = problem }).Path.Losses);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Held_out_responses_never_reach_a_fit(string name)
    {
        var (r, sample, fit) = Load(name);
        double Changed(double y, int row) => r.Folds[row] > 0 ? y : r.Family == ResponseFamily.Binomial ? 1 - y : (3 * y) + (row % 7);

        var (before, after) = (Posterior(sample), Posterior(sample with { Response = [.. sample.Response.Select(Changed)] }));

        PenalisedRegion Posterior(Sample data) => RunUnit(data, fit, order => order).Posterior.Problem;
        Assert.Equal(before.WorkingSet, after.WorkingSet);
        Close.Relative([before.Background.Variance, .. before.Weights], [after.Background.Variance, .. after.Weights], 1e-8);
    }

    [Theory]
    [InlineData(60, 200, true)]
    [InlineData(60, 200, false)]
    [InlineData(150, 40, true)]
    [InlineData(150, 40, false)]
    public void With_no_group_selected_it_is_a_kernel_ridge_at_the_same_variance(int rows, int columns, bool standardize)
    {
        var sample = Polygenic.Sample(seed: 3, rows, columns, large: 1);

        var analysis = sample.Analyse(new() { Lambdas = 2, Fit = new() { Prior = PriorKind.Hybrid, Standardize = standardize } });

        var x = Matrix<double>.Build.DenseOfRowArrays(sample.Rows);
        x = Matrix<double>.Build.DenseOfColumnVectors(x.EnumerateColumns()
            .Select(column => (column - column.Mean()) / (standardize ? column.PopulationStandardDeviation() : 1)));
        var (kernel, y) = (analysis.Background.Variance * x.TransposeAndMultiply(x), Vector<double>.Build.Dense(sample.Response));
        var fitted = y.Mean() + (kernel * (kernel + Matrix<double>.Build.DenseIdentity(rows)).Solve(y - y.Mean()));
        Assert.InRange(analysis.Background.Freedom, 5, rows);
        Assert.Empty(analysis.SelectedGroups(analysis.Path[0]));
        Assert.Equal(1, analysis.Path[0].BackgroundShare, 1e-12);
        Close.Absolute([.. fitted], sample.Predict(analysis.Path[0]), 1e-8);
    }

    [Fact]
    public void On_many_rows_the_kernels_estimated_freedom_is_near_the_exact_one_of_the_columns()
    {
        var sample = Polygenic.Sample(seed: 4, KernelBackground.MostTracedExactly + 1, columns: 300, large: 0);
        var dataset = sample.ToDataset(DatasetStorage.Columns);
        var (store, workspace) = (new ColumnStore(dataset), new Workspace(CorePool.Alone));
        var (items, training) = (dataset.Items.Divide(default), Family.Gaussian.Train(DesignMatrix.Of(dataset), default, true, workspace));
        var exact = new GramBackground(dataset, training, true, new(workspace)) { Variance = 1e-3 }.Freedom;

        var kernel = new RowKernel(store, items.Training, true, workspace);
        var byRows = new KernelBackground(store, kernel, Family.Gaussian, default, items, true, new(workspace)) { Variance = 1e-3 };

        // An estimate's variance is at most twice the trace, over the number of probes.
        Assert.Equal(exact, byRows.Freedom, 3 * Math.Sqrt(2 * exact / 96));
    }

    [Theory]
    [InlineData("tall-cox")]
    [InlineData("wide-cox")]
    public void The_baseline_hazard_is_Breslows_at_the_whole_models_links(string name)
    {
        var (r, sample, fit) = Load(name);
        fit = fit with { Family = Family.Of(r.Family, Ties.Breslow) };
        using var setup = sample.Prepare(new() { Lambda = r.Expected("lambda")[2], Fit = fit });

        var analysis = setup.Run(slots: 1, progress: null, CancellationToken.None);

        var (times, links) = (sample.Response, sample.Predict(analysis.Model));
        double AtRisk(double time) => Enumerable.Range(0, times.Length).Where(row => times[row] >= time)
            .Sum(row => sample.Weights[row] * Math.Exp(links[row] + sample.Offsets[row]));
        var hazard = Enumerable.Range(0, times.Length).Where(row => sample.Events[row] && times[row] <= 10)
            .Sum(row => sample.Weights[row] / AtRisk(times[row]));
        Assert.Equal(Math.Exp(-hazard), analysis.Baseline.Survival(10, 0), 1e-9);
    }

    private static (ResponseCase Case, Sample Sample, FitOptions Fit) Load(string name)
    {
        var r = new ResponseCase("hybrid", name);
        var sizes = Array.ConvertAll(r.Expected("sizes"), size => (int)size);
        var groups = new GroupLayout(sizes, [.. sizes.Select((_, group) => group == 0)]);
        return (
            r, new Sample(r.Rows(groups.Columns), r.Response, groups, r.Weights, r.Folds) { Events = r.Events, Offsets = r.Offsets },
            new() { Family = Family.Of(r.Family), Prior = PriorKind.Hybrid });
    }

    private static WorkResult RunUnit(Sample sample, FitOptions fit, Func<WorkOrder, WorkOrder> change)
    {
        using var setup = sample.Prepare(new AnalysisOptions { Fit = fit, Validation = new() { Kind = FoldKind.Given } });
        var order = change(new(UnitKind.Posterior, FirstFold, setup.Options.Fit, null, []));
        return new Fitter(setup.Dataset, CorePool.Alone).Run(order, CancellationToken.None).Result;
    }
}
