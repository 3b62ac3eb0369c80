using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Inference;

/// <summary>
/// How much each cluster of rows moves an unpenalised fit. The sum of those moves' squares estimates its covariance where noise is
/// uneven or shared within clusters, and where weights are a survey's.
/// </summary>
internal static class Sandwich
{
    /// <summary>Of the series for (I − H)^(−½). Ending it bounds the correction where a cluster alone decides a coefficient.</summary>
    private const int MostTerms = 40;

    /// <summary>
    /// A row for each cluster. Residuals are too small where leverage is high, so they get Bell and McCaffrey's correction.
    /// </summary>
    /// <param name="terms">Of the fit's rows.</param>
    /// <param name="inverse">A⁻¹.</param>
    /// <param name="clusters">For each, the places of its rows.</param>
    /// <param name="cancellation">Checked for each cluster.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DenseMatrix Influences(RowTerms terms, DenseMatrix inverse, IReadOnlyList<int[]> clusters, CancellationToken cancellation)
    {
        var (influences, solved) = (new DenseMatrix().Resize(clusters.Count, inverse.Rows), new DenseMatrix());
        double[] term = new double[inverse.Rows], next = new double[inverse.Rows];
        for (var cluster = 0; cluster < clusters.Count; cluster++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (rows, leverage) = (clusters[cluster], 0.0);
            Array.Clear(next);
            solved.Resize(rows.Length, inverse.Rows);
            for (var row = 0; row < rows.Length; row++)
            {
                Vectors.AddScaled(1, terms.Scores.Row(rows[row]), next);
                Vectors.Dots(inverse.Values, inverse.Stride, terms.Roots.Row(rows[row]), solved.Row(row));
                leverage += Vectors.Dot(terms.Roots.Row(rows[row]), solved.Row(row));
            }

            Vectors.Dots(inverse.Values, inverse.Stride, next, term);
            term.CopyTo(influences.Row(cluster));

            // The leverage is the trace of H, so its powers bound the terms.
            double factor = 1, bound = leverage;
            for (var power = 1; power <= MostTerms && bound > 1e-6; power++, bound *= leverage)
            {
                Array.Clear(next);
                for (var row = 0; row < rows.Length; row++)
                {
                    Vectors.AddScaled(Vectors.Dot(terms.Roots.Row(rows[row]), term), solved.Row(row), next);
                }

                (term, next, factor) = (next, term, factor * (power - 0.5) / power);
                Vectors.AddScaled(factor, term, influences.Row(cluster));
            }
        }

        return influences;
    }

    /// <summary>
    /// Satterthwaite's degrees of freedom for a sum of squares, from each cluster's part of it: few where a few clusters decide.
    /// A normal's fourth moment is three times its squared variance.
    /// </summary>
    public static double Freedom(double[] squares) =>
        Vectors.Dot(squares, squares) is > 0 and var fourth && squares.Sum() is var sum
            ? Math.Max(1, Math.Min(squares.Length - 1, 3 * sum * sum / fourth))
            : Math.Max(1, squares.Length - 1);

    /// <summary>Makes up for the intercept, whose leverage is left out.</summary>
    public static double Inflation(int clusters) => clusters / Math.Max(1, clusters - 1.0);
}
