using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Core.Analyses.Inference;

/// <summary>
/// How much each cluster of rows moves an unpenalised fit. The sum of those moves' squares estimates its covariance where noise is
/// uneven or shared within clusters, and where weights are a survey's. Residuals are too small where leverage is high, so they get
/// Bell and McCaffrey's correction.
/// </summary>
internal sealed class Sandwich
{
    /// <summary>Of the series for (I − H)^(−½). Ending it bounds the correction where a cluster alone decides a coefficient.</summary>
    private const int MostTerms = 40;

    private readonly DenseMatrix _solved;

    /// <param name="terms">Of the fit's rows.</param>
    /// <param name="inverse">A⁻¹.</param>
    /// <param name="solved">A⁻¹z for each of the rows' roots z.</param>
    /// <param name="clusters">For each, the places of its rows.</param>
    /// <param name="cancellation">Checked for each cluster.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sandwich(RowTerms terms, DenseMatrix inverse, DenseMatrix solved, IReadOnlyList<int[]> clusters, CancellationToken cancellation)
    {
        (Influences, _solved) = (new DenseMatrix().Resize(clusters.Count, inverse.Rows), solved);
        var score = new double[inverse.Rows];
        for (var cluster = 0; cluster < clusters.Count; cluster++)
        {
            cancellation.ThrowIfCancellationRequested();
            double leverage = 0;
            Array.Clear(score);
            foreach (var row in clusters[cluster])
            {
                Vectors.AddScaled(1, terms.Scores.Row(row), score);
                leverage += Vectors.Dot(terms.Roots.Row(row), solved.Row(row));
            }

            Vectors.Dots(inverse.Values, inverse.Stride, score, Influences.Row(cluster));
            Amplify(Influences.Row(cluster), terms.Roots, clusters[cluster], leverage);
        }
    }

    /// <summary>A row for each cluster: its move of β.</summary>
    public DenseMatrix Influences { get; }

    public int Clusters => Influences.Rows;

    /// <summary>Makes up for the intercept, whose leverage is left out.</summary>
    public double Inflation => Clusters / Math.Max(1, Clusters - 1.0);

    /// <param name="whitened">Contrasts with unit variance and no covariance under the family's assumptions, a row for each.</param>
    /// <param name="start">The place of the first coefficient that they weigh.</param>
    /// <param name="expected">Each cluster's part of their variance under the working covariance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Variance Of(DenseMatrix whitened, int start, double[] expected)
    {
        var (rank, spread) = (whitened.Rows, new DenseMatrix().Resize(whitened.Rows, whitened.Rows).Clear());
        double[] move = new double[rank], squares = new double[Clusters];
        for (var cluster = 0; cluster < Clusters; cluster++)
        {
            Vectors.Dots(whitened.Values, whitened.Stride, Influences.Row(cluster).Slice(start, whitened.Columns), move);
            squares[cluster] = Vectors.SumOfSquares(move);
            for (var row = 0; row < rank; row++)
            {
                Vectors.AddScaled(move[row], move, spread.Row(row));
            }
        }

        // Under the null a likelihood ratio is a sum of squared normals, whose variances are the spread's eigenvalues (Rao and Scott).
        var (trace, square) = (squares.Sum(), Enumerable.Range(0, rank).Sum(row => Vectors.SumOfSquares(spread.Row(row))));
        return new Variance(trace * Inflation / rank, square > 0 ? trace * trace / square : rank, Freedom(squares, expected));
    }

    /// <summary>
    /// Satterthwaite's degrees of freedom for a variance: few where a few clusters decide it. The residuals alone would hide that just
    /// when it matters, which is when those clusters happen to have small ones.
    /// </summary>
    private static double Freedom(double[] observed, double[] expected)
    {
        static double Effective(double[] parts) =>
            Vectors.Dot(parts, parts) is > 0 and var squares && parts.Sum() is var sum ? sum * sum / squares : parts.Length;

        // A normal's fourth moment is three times its squared variance. The estimate itself uses up one of the clusters.
        return Math.Max(1, Math.Min(3 * Effective(observed), Effective(expected) - 1));
    }

    /// <summary>The leverage is the trace of H, so its powers bound the terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Amplify(Span<double> move, DenseMatrix roots, int[] rows, double leverage)
    {
        double[] term = [.. move], next = new double[move.Length];
        double factor = 1, bound = leverage;
        for (var power = 1; power <= MostTerms && bound > 1e-6; power++, bound *= leverage)
        {
            Array.Clear(next);
            foreach (var row in rows)
            {
                Vectors.AddScaled(Vectors.Dot(roots.Row(row), term), _solved.Row(row), next);
            }

            (term, next, factor) = (next, term, factor * (power - 0.5) / power);
            Vectors.AddScaled(factor, term, move);
        }
    }
}
