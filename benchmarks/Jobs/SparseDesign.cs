using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Benchmarks.Jobs;

/// <summary>500 rows of 5,000 standard normal columns, each a group, with a known linear signal and noise of variance 1.</summary>
/// <param name="Links">For each column, its correlation with the one before it. The columns are a Markov chain.</param>
/// <param name="Slopes">The true ones.</param>
internal sealed record SparseDesign(double[] Links, double[] Slopes)
{
    public const int Rows = 500, Columns = 5000;

    /// <summary>Normal effects at random places, scaled to a signal of standard deviation 2.</summary>
    public static SparseDesign Autoregressive(double correlation, int effects, SeededRandom random)
    {
        double[] slopes = [.. Enumerable.Range(0, Columns).Select(column => column < effects ? random.NextNormal() : 0)];
        random.Shuffle(slopes.AsSpan());
        var design = new SparseDesign([0, .. Enumerable.Repeat(correlation, Columns - 1)], slopes);
        var scale = 2 / Math.Sqrt(design.Variance(slopes));
        return design with { Slopes = Array.ConvertAll(slopes, slope => slope * scale) };
    }

    /// <summary>Beside three plain effects, two columns that correlate 0.9 and matter only by their difference.</summary>
    public static SparseDesign Joint(SeededRandom random)
    {
        var (links, slopes, first) = (new double[Columns], new double[Columns], 10 + random.NextIndex(Columns - 20));
        (links[first + 1], slopes[first], slopes[first + 1]) = (0.9, 2, -2);
        slopes.AsSpan(0, 3).Fill(0.5);
        return new SparseDesign(links, slopes);
    }

    public (double[,] X, double[] Y) Draw(SeededRandom random)
    {
        var (x, y) = (new double[Rows, Columns], new double[Rows]);
        for (var row = 0; row < Rows; row++)
        {
            double value = 0;
            for (var column = 0; column < Columns; column++)
            {
                x[row, column] = value = (Links[column] * value) + (Math.Sqrt(1 - (Links[column] * Links[column])) * random.NextNormal());
                y[row] += value * Slopes[column];
            }

            y[row] += random.NextNormal();
        }

        return (x, y);
    }

    /// <summary>The exact mean squared error on new rows.</summary>
    public double Mspe(double intercept, IEnumerable<double> slopes) =>
        1 + (intercept * intercept) + Variance([.. slopes.Zip(Slopes, (fitted, truth) => fitted - truth)]);

    private double Variance(double[] slopes)
    {
        double variance = 0, carried = 0;
        for (var column = 0; column < Columns; column++)
        {
            carried *= Links[column];
            variance += slopes[column] * (slopes[column] + (2 * carried));
            carried += slopes[column];
        }

        return variance;
    }
}
