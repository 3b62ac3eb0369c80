using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>All rows, or of many a fixed random sample. It is taken in runs, as a table is slow to read row by row.</summary>
internal sealed class RowSample
{
    private const int RunRows = 32;

    public RowSample(int rowCount, int wanted)
    {
        IsWhole = rowCount <= wanted;
        int[] runs = IsWhole ? [] : [.. Enumerable.Range(0, rowCount / RunRows)];
        new SeededRandom(rowCount).Shuffle(runs.AsSpan());
        Runs = IsWhole ? [(0, rowCount)] : [.. runs.Take(wanted / RunRows).Order().Select(run => (run * RunRows, RunRows))];
        Rows = [.. Runs.SelectMany(run => Enumerable.Range(run.First, run.Count))];
    }

    public bool IsWhole { get; }

    public (int First, int Count)[] Runs { get; }

    /// <summary>In ascending order.</summary>
    public int[] Rows { get; }

    public double[] Read(NumericVariable variable)
    {
        var (values, done) = (new double[Rows.Length], 0);
        foreach (var (first, count) in Runs)
        {
            variable.Read(first, values.AsSpan(done, count));
            done += count;
        }

        return values;
    }
}
