using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>ℓ′ and −ℓ″ on standardised columns, straight from their definitions. It shares no code with the product.</summary>
internal sealed class TextbookLikelihood
{
    public TextbookLikelihood(Sample sample, FitOptions options, Vector<double> beta)
    {
        var (n, y, build) = (sample.RowCount, sample.Response, Vector<double>.Build);
        var weights = (sample.Weights is null ? build.Dense(n, 1) : build.DenseOfArray(sample.Weights)).Normalize(1) * n;
        var centred = Matrix<double>.Build.DenseOfRowArrays(sample.Rows).EnumerateColumns().Select(x => x - (x * weights / n)).ToList();
        Deviations = build.DenseOfEnumerable(centred.Select(x => Math.Sqrt(x.PointwisePower(2) * weights / n)));
        var z = Matrix<double>.Build.DenseOfColumnVectors(centred.Select((x, column) => x / Deviations[column]));
        var links = (z * beta) + build.DenseOfArray(sample.Offsets ?? new double[n]);
        var (residuals, curvature) = (build.Dense(n), Matrix<double>.Build.Dense(n, n));
        Matrix<double> Scatter(Vector<double> v) => Matrix<double>.Build.DenseOfDiagonalVector(v) - (v.OuterProduct(v) / v.Sum());
        if (options.Family.Kind == ResponseFamily.Cox)
        {
            foreach (var tied in Enumerable.Range(0, n).Where(row => sample.Events[row]).GroupBy(row => y[row]))
            {
                foreach (var (gone, row) in tied.Index())
                {
                    var lost = options.Family.Ties == Ties.Efron ? (double)gone / tied.Count() : 0;
                    var risks = build.Dense(n, other => y[other] < tied.Key ? 0 : tied.Contains(other) ? 1 - lost : 1)
                        .PointwiseMultiply(weights).PointwiseMultiply(links.PointwiseExp());
                    var expected = risks.Normalize(1) * tied.Average(other => weights[other]);
                    (residuals, curvature) = (residuals - expected, curvature + Scatter(expected));
                    residuals[row] += weights[row];
                }
            }
        }
        else
        {
            var isBinary = options.Family.Kind == ResponseFamily.Binomial;
            Vector<double> Means(double shift) => links.Map(link => isBinary ? 1 / (1 + Math.Exp(-link - shift)) : Math.Exp(link + shift));
            var means = Means(Bisection.FindRoot(shift => (build.DenseOfArray(y) - Means(shift)) * weights, -40, 40, 1e-12, 200));
            residuals = (build.DenseOfArray(y) - means).PointwiseMultiply(weights);
            curvature = Scatter(means.Map(mean => isBinary ? mean * (1 - mean) : mean).PointwiseMultiply(weights));
        }

        (Gradient, Curvature) = (residuals * z, z.TransposeThisAndMultiply(curvature * z));
    }

    public Vector<double> Deviations { get; }

    public Vector<double> Gradient { get; }

    public Matrix<double> Curvature { get; }
}
