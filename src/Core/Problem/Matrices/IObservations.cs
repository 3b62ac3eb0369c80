using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Complete, finite rows of a regression problem. The design is made on demand, a few rows at a time.</summary>
internal interface IObservations
{
    int RowCount { get; }

    GroupLayout Groups { get; }

    /// <summary>One value for each row: a measurement, 1 or 0, a count, or a time.</summary>
    double[] Response { get; }

    /// <summary>For each time, whether an event ended it. Null for other responses.</summary>
    bool[]? Events => null;

    /// <summary>For each time, the one after which its row is at risk. Null where all are at risk from the beginning.</summary>
    double[]? Starts => null;

    /// <summary>For each row, its stratum or matched set (0, 1, …, none unused). Null for none.</summary>
    int[]? Strata => null;

    /// <summary>Where the response is a share of successes: of how many trials. Null for other responses.</summary>
    double[]? Trials => null;

    /// <summary>For each row, a known part of its linear predictor. Null for none.</summary>
    double[]? Offsets => null;

    /// <summary>One positive value for each row, on any scale; null for equal weights.</summary>
    double[]? Weights { get; }

    /// <summary>
    /// For each row, its level (0, 1, … in sorted order, none unused) in the column that steers the folds;
    /// null where no column does.
    /// </summary>
    int[]? FoldLabels { get; }

    /// <summary>
    /// Writes the design's rows from <paramref name="firstRow"/> on, without an intercept: row i starts at
    /// <c>rows[i * stride]</c>. Safe to call from several threads.
    /// </summary>
    void Fill(int firstRow, int rowCount, Span<double> rows, int stride);

    /// <summary>Writes the columns of one group, as <see cref="Fill"/> writes all.</summary>
    void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride);

    /// <summary>A group's columns, where the data holds all of them in a compact form.</summary>
    CompactColumn[]? Compact(int group) => null;
}
