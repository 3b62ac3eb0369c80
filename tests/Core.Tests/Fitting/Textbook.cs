using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Priors;

namespace VgpencrCluster.Core.Tests.Fitting;

/// <summary>
/// The posterior of docs/reference/method.md, straight from the rows with MathNet's matrices. It shares no code with the product.
/// </summary>
internal sealed class Textbook
{
    private readonly int[][] _columns;
    private readonly Vector<double> _toStandard;

    public Textbook(Sample sample, FitOptions options, int cycles)
    {
        var (n, groups) = (sample.RowCount, Enumerable.Range(0, sample.Groups.Count).ToArray());
        _columns = [.. groups.Select(group => Enumerable.Range(sample.Groups.Start(group), sample.Groups.Size(group)).ToArray())];
        var weights = Vector<double>.Build.DenseOfArray(sample.Weights ?? [.. Enumerable.Repeat(1.0, n)]).Normalize(1) * n;
        Vector<double> Centre(Vector<double> values) => (values - (values * weights / n)).PointwiseMultiply(weights.PointwiseSqrt());
        var x = Matrix<double>.Build.DenseOfColumnVectors(
            Matrix<double>.Build.DenseOfRowArrays(sample.Rows).EnumerateColumns().Select(Centre));
        var y = Centre(Vector<double>.Build.DenseOfArray(sample.Response));
        var deviations = options.Standardize ? x.ColumnNorms(2) / Math.Sqrt(n) : Vector<double>.Build.Dense(x.ColumnCount, 1);
        _toStandard = deviations * Math.Sqrt(n) / y.L2Norm();
        x *= Matrix<double>.Build.DiagonalOfDiagonalVector(1 / deviations);
        var (s, c) = (x.TransposeThisAndMultiply(x), x.TransposeThisAndMultiply(y.Normalize(2) * Math.Sqrt(n)));

        var tau = options.Cavi.Tau.Rule == TauRule.Fixed ? options.Cavi.Tau.Value : options.Cavi.Tau.Value / n;
        var shrunk = groups.Where(group => !sample.Groups.IsKept(group)).ToArray();
        double[] b = [.. groups.Select(_ => 1.0)], e = [];
        for (var cycle = 0; cycle < cycles; cycle++)
        {
            double[] prior = [.. groups.SelectMany(group => _columns[group].Select(_ => shrunk.Contains(group) ? b[group] / tau : 1e-6))];
            var a = s + Matrix<double>.Build.DenseOfDiagonalArray(prior);
            var inverse = a.Inverse();
            Mean = inverse * c;
            var m = (0.01 + (n / 2.0)) / (0.01 + ((n - (Mean * c)) / 2));
            Precision = m * a;
            e = [.. _columns.Select(columns => columns.Sum(column => (Mean[column] * Mean[column]) + (inverse[column, column] / m)))];
            Elbo.Add(Evidence(n, a, m, tau, [.. shrunk.Select(group => (_columns[group].Length, b[group]))]));
            b = [.. groups.Select(group => (_columns[group].Length + 1) / ((2 / (1 + b[group])) + (m * e[group] / tau)))];
            tau = options.Cavi.Tau.Rule == TauRule.Elbo ? m * shrunk.Sum(group =>
                b[group] * e[group]) / shrunk.Sum(sample.Groups.Size) : tau;
        }

        Weights = [.. groups.Select(group => !shrunk.Contains(group) ? 0
            : Math.Sqrt(_columns[group].Length) / (options.UHat == UHat.Mean ? Math.Pow(Part(Mean, group).L2Norm(), 2) : e[group]))];
    }

    public List<double> Elbo { get; } = [];

    private Vector<double> Mean { get; }

    private Matrix<double> Precision { get; }

    private double[] Weights { get; }

    public double Distance(Solution solution) => (Standard(solution) - Mean) * Precision * (Standard(solution) - Mean);

    /// <summary>The largest error in the KKT conditions, as a share of the largest gradient at 0.</summary>
    public double Violation(Solution solution)
    {
        var beta = Standard(solution);
        var gradient = 2 * Precision * (Mean - beta);
        return Enumerable.Range(0, _columns.Length).Max(group => Part(beta, group).L2Norm() == 0
            ? Part(gradient, group).L2Norm() - (solution.Lambda * Weights[group])
            : (Part(gradient, group) - (solution.Lambda * Weights[group] * Part(beta, group).Normalize(2)))
                .L2Norm()) / (2 * Precision * Mean).L2Norm();
    }

    private static double Evidence(int n, Matrix<double> a, double m, double tau, (int Size, double B)[] shrunk)
    {
        var (p, shape, shrunkColumns) = (a.RowCount, 0.01 + ((n + a.RowCount) / 2.0), shrunk.Sum(group => group.Size));
        return (-n / 2.0 * Math.Log(2 * Math.PI)) - (shrunkColumns / 2.0 * Math.Log(tau * m)) - ((p - shrunkColumns) / 2.0 * Math.Log(
            1e6 * m))
            - (a.Cholesky().DeterminantLn / 2) + (p / 2.0) - (shape * Math.Log(shape / m)) + SpecialFunctions.GammaLn(shape)
            + (0.01 * Math.Log(0.01)) - SpecialFunctions.GammaLn(0.01) - (shrunk.Length * Math.Log(Math.PI))
            + shrunk.Select(group => (K: (group.Size + 1) / 2.0, group.B))
                .Sum(group => SpecialFunctions.GammaLn(group.K) + (group.K * (1 - Math.Log(group.K / group.B))) - Math.Log(1 + group.B));
    }

    private Vector<double> Standard(Solution solution) =>
        _toStandard.PointwiseMultiply(Vector<double>.Build.DenseOfArray(solution.Coefficients));

    private Vector<double> Part(Vector<double> vector, int group) => vector.SubVector(_columns[group][0], _columns[group].Length);
}
