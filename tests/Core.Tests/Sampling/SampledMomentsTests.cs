using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Paths;
using VgpencrCluster.Core.Estimation.Sampling;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Sampling;

/// <summary>A chain that is half one normal and half another has known moments, which MathNet computes.</summary>
public sealed class SampledMomentsTests
{
    private const int Columns = 29, Draws = 220;

    private readonly Sample _sample = Sample.Random(seed: 3, rowCount: 26, [4, 1, 9, 15], correlation: 0.5);
    private readonly Workspace _workspace = new(CorePool.Alone);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_moments_of_a_mixture_are_exact_and_its_path_meets_the_KKT_conditions(bool isWide)
    {
        var exact = _sample.Train(DatasetStorage.RowsAndMoments, new Workspace(CorePool.Alone)).Form;
        var gram = Matrix<double>.Build.Dense(Columns, Columns, (row, column) => exact[row, column]);
        var training = _sample.Train(isWide ? DatasetStorage.RowsAlone : DatasetStorage.RowsAndMoments, _workspace);
        var system = training.Form.NewRidgeSystem(_workspace);
        var parts = new List<(Vector<double> Mean, Matrix<double> Covariance)>();
        var conditionals = new[] { 0.3, 1.1 }.SelectMany(noise =>
        {
            double[] variances = [.. Enumerable.Range(1, Columns).Select(column => Math.Exp(3 * Math.Sin(column * noise)))];
            var inverse = (gram + Matrix<double>.Build.DenseDiagonal(Columns, Columns, column => 1 / variances[column])).Inverse();
            parts.Add((inverse * Vector<double>.Build.Dense(exact.Cross), noise * inverse));
            system.SolveForVariances(variances);
            return Enumerable.Repeat((system, noise), Draws / 2);
        });
        var moments = SampledMoments.Of(conditionals, Columns, Draws, _workspace.RankUpdate);

        var (expectedMean, half) = ((parts[0].Mean + parts[1].Mean) / 2, (parts[0].Mean - parts[1].Mean) / 2);
        var expected = ((parts[0].Covariance + parts[1].Covariance) / 2) + half.OuterProduct(half);
        var (mean, covariance, noiseVariance) = moments;
        Assert.Equal(0.7, noiseVariance, 1e-12);
        covariance.Mirror();
        Close.Absolute([.. expectedMean], mean, 1e-10);
        Close.Absolute(
            expected.ToRowMajorArray(), [.. Enumerable.Range(0, Columns).SelectMany(row => covariance.Row(row).ToArray())], 1e-10);

        var (quadratic, region) = PencrdlMethod.RegionOf(moments, training.Form.Weight, _workspace);
        var solver = new PathSolver(quadratic, region, Penalty.OfMean(training.Groups.Ungrouped(), mean), tolerance: 1e-12, _workspace);
        var lambda = solver.LargestLambda / 3000;
        solver.Solve(lambda);
        var gap = expectedMean - Vector<double>.Build.Dense(solver.Coefficients);
        var pull = 2 * expected.Solve(gap).PointwiseMultiply(expectedMean.PointwisePower(2)) / lambda;
        Assert.InRange(solver.Coefficients.Count(value => value != 0), 3, Columns - 3);
        Close.Absolute(
            [.. solver.Coefficients.Select((value, at) => value == 0 ? Math.Clamp(pull[at], -1, 1) : Math.Sign(value))], [.. pull], 1e-6);
        Close.Relative([gap * expected.Solve(gap)], [solver.Distance], 1e-8);
    }
}
