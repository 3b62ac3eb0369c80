using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Families;
using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Inference;

/// <summary>
/// How much each cluster of rows moves an unpenalised fit. The sum of those moves' squares estimates its covariance where noise is
/// uneven or shared within clusters, and where weights are a survey's. Residuals are too small where leverage is high, so they get
/// Bell and McCaffrey's correction.
/// </summary>
internal sealed class Sandwich
{
    /// <summary>Of the series for (I − H)^(−½). Ending it bounds the correction where a cluster alone decides a coefficient.</summary>
    private const int MostTerms = 40;

    private readonly DenseMatrix _solved = new();

    /// <param name="terms">Of the fit's rows.</param>
    /// <param name="inverse">A⁻¹.</param>
    /// <param name="clusters">For each, the places of its rows.</param>
    /// <param name="cancellation">Checked for each cluster.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sandwich(RowTerms terms, DenseMatrix inverse, IReadOnlyList<int[]> clusters, CancellationToken cancellation)
    {
        (Influences, Reaches) = (new DenseMatrix().Resize(clusters.Count, inverse.Rows), new DenseMatrix());
        Reaches.Resize(clusters.Count, inverse.Rows).Clear();
        var score = new double[inverse.Rows];
        for (var cluster = 0; cluster < clusters.Count; cluster++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (rows, leverage) = (clusters[cluster], 0.0);
            Array.Clear(score);
            _solved.Resize(rows.Length, inverse.Rows);
            for (var row = 0; row < rows.Length; row++)
            {
                Vectors.AddScaled(1, terms.Scores.Row(rows[row]), score);
                Vectors.Dots(inverse.Values, inverse.Stride, terms.Roots.Row(rows[row]), _solved.Row(row));
                Vectors.AddScaled(1, _solved.Row(row), Reaches.Row(cluster));
                leverage += Vectors.Dot(terms.Roots.Row(rows[row]), _solved.Row(row));
            }

            Vectors.Dots(inverse.Values, inverse.Stride, score, Influences.Row(cluster));
            Amplify(Influences.Row(cluster), terms.Roots, rows, leverage);
            Amplify(Reaches.Row(cluster), terms.Roots, rows, leverage);
        }
    }

    /// <summary>A row for each cluster: its move of β.</summary>
    public DenseMatrix Influences { get; }

    /// <summary>Likewise if each of its residuals were one standard deviation.</summary>
    public DenseMatrix Reaches { get; }

    public int Clusters => Influences.Rows;

    /// <summary>Makes up for the intercept, whose leverage is left out.</summary>
    public double Inflation => Clusters / Math.Max(1, Clusters - 1.0);

    /// <summary>
    /// Satterthwaite's degrees of freedom for a variance: few where a few clusters decide it. The residuals alone would hide that just
    /// when it matters, which is when those clusters happen to have small ones.
    /// </summary>
    /// <param name="influences">Each cluster's part of the variance.</param>
    /// <param name="reaches">Likewise from <see cref="Reaches"/>.</param>
    public double Freedom(double[] influences, double[] reaches)
    {
        static double Effective(double[] parts) =>
            Vectors.Dot(parts, parts) is > 0 and var squares && parts.Sum() is var sum ? sum * sum / squares : parts.Length;

        // A normal's fourth moment is three times its squared variance.
        return Math.Max(1, Math.Min(Clusters - 1, Math.Min(3 * Effective(influences), Effective(reaches))));
    }

    /// <summary>Rao and Scott's correction of the likelihood ratio of some coefficients.</summary>
    /// <param name="ratio">The rise in the deviance without them.</param>
    /// <param name="whitening">Gives them unit variance under the family's assumptions.</param>
    /// <param name="start">The place of the first.</param>
    public FRatio Correct(double ratio, DenseMatrix whitening, int start)
    {
        var (rank, spread) = (whitening.Rows, new DenseMatrix().Resize(whitening.Rows, whitening.Rows).Clear());
        double[] whitened = new double[rank], squares = new double[Clusters], reaches = new double[Clusters];
        for (var cluster = 0; cluster < Clusters; cluster++)
        {
            Vectors.Dots(whitening.Values, whitening.Stride, Reaches.Row(cluster).Slice(start, whitening.Columns), whitened);
            reaches[cluster] = Vectors.SumOfSquares(whitened);
            Vectors.Dots(whitening.Values, whitening.Stride, Influences.Row(cluster).Slice(start, whitening.Columns), whitened);
            squares[cluster] = Vectors.SumOfSquares(whitened);
            for (var row = 0; row < rank; row++)
            {
                Vectors.AddScaled(whitened[row], whitened, spread.Row(row));
            }
        }

        // Under the null the ratio is a sum of squared normals, whose variances are the spread's eigenvalues.
        var (trace, square) = (squares.Sum(), Enumerable.Range(0, rank).Sum(row => Vectors.SumOfSquares(spread.Row(row))));
        return new FRatio(ratio / trace / Inflation, square > 0 ? trace * trace / square : rank, Freedom(squares, reaches));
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
            for (var row = 0; row < rows.Length; row++)
            {
                Vectors.AddScaled(Vectors.Dot(roots.Row(rows[row]), term), _solved.Row(row), next);
            }

            (term, next, factor) = (next, term, factor * (power - 0.5) / power);
            Vectors.AddScaled(factor, term, move);
        }
    }
}
