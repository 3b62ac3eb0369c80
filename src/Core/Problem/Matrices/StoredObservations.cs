using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>A small dataset's rows, read back less their means, so that they can be stored in another way.</summary>
internal sealed class StoredObservations : IObservations
{
    private readonly DenseMatrix _rows = new();

    private StoredObservations(Dataset dataset, bool isForMoments)
    {
        var all = dataset.Items.Divide(default).Training;
        var outcomes = isForMoments ? null : dataset.Header.Outcomes;
        dataset.ReadRows(all, _rows);
        Weights = outcomes?.Weights
            ?? Array.ConvertAll(all, row => _rows.Row(row)[StoredRow.Constant] * _rows.Row(row)[StoredRow.Constant]);
        DesignMatrix.Of(dataset).ReadUnweighted(all, _rows);
        Response = outcomes?.Response ?? Array.ConvertAll(all, row => _rows.Row(row)[StoredRow.Response]);
        (Groups, Events, Offsets) = (dataset.Groups, outcomes?.Events, outcomes?.Offsets is [_, ..] offsets ? offsets : null);
        (Starts, Strata) = (outcomes?.Starts is [_, ..] starts ? starts : null, outcomes?.Strata is [_, ..] strata ? strata : null);
        Trials = outcomes?.Trials is [_, ..] trials ? trials : null;
    }

    public int RowCount => _rows.Rows;

    public GroupLayout Groups { get; }

    public double[] Response { get; }

    public bool[]? Events { get; }

    public double[]? Starts { get; }

    public int[]? Strata { get; }

    public double[]? Trials { get; }

    public double[]? Offsets { get; }

    public double[]? Weights { get; }

    public int[]? FoldLabels => null;

    /// <summary>The caller owns the copy's store.</summary>
    public static Dataset ByColumns(Dataset dataset, bool isForMoments, CancellationToken cancellation) =>
        new DatasetBuilder(new StoredObservations(dataset, isForMoments), cores: 1, cancellation) { IsForMoments = isForMoments }
            .Build(DatasetStorage.Columns, dataset.Items, folds: 2, seed: 0, column => $"column {column + 1}");

    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride) =>
        Fill(0, Groups.Columns, firstRow, rowCount, rows, stride);

    public void FillGroup(int group, int firstRow, int rowCount, Span<double> rows, int stride) =>
        Fill(Groups.Start(group), Groups.Size(group), firstRow, rowCount, rows, stride);

    private void Fill(int firstColumn, int columns, int firstRow, int rowCount, Span<double> rows, int stride)
    {
        for (var row = 0; row < rowCount; row++)
        {
            _rows.Row(firstRow + row).Slice(firstColumn, columns).CopyTo(rows[(row * stride)..]);
        }
    }
}
