using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Estimation.Hybrid;

/// <summary>A background without held-out rows, for a dataset that need not have been stored for one.</summary>
internal static class WholeBackground
{
    /// <summary>A wide dataset that is stored by rows is copied, since a kernel is made from columns.</summary>
    public static DatasetStorage StorageFor(DatasetHeader data) =>
        data.Storage is DatasetStorage.RowsAlone or DatasetStorage.RowsAndMoments && data.Groups.Columns > data.RowCount
            ? DatasetStorage.Columns
            : data.Storage;

    /// <param name="dataset">However it is stored.</param>
    /// <param name="family">Of the response.</param>
    /// <param name="kernelRows">A kernel takes no more than this many rows, evenly spread.</param>
    /// <param name="workspace">The slot's buffers.</param>
    /// <param name="use">The background lasts only for this call.</param>
    public static T Use<T>(Dataset dataset, Family family, int kernelRows, Workspace workspace, Func<Background, T> use)
    {
        var copy = StorageFor(dataset.Header) == dataset.Storage
            ? null
            : StoredObservations.ByColumns(dataset, family.FitsFromMoments, workspace.Cancellation);
        try
        {
            return use(Of(copy ?? dataset, family, Math.Min(kernelRows, dataset.Header.RowCount), new(workspace)));
        }
        finally
        {
            copy?.Store.Dispose();
        }
    }

    private static Background Of(Dataset dataset, Family family, int count, BackgroundBuffers buffers)
    {
        var (rows, workspace) = (dataset.Header.RowCount, buffers.Workspace);
        if (!Background.UsesKernel(dataset.Storage, count, dataset.Groups.Columns))
        {
            var training = family.Train(DesignMatrix.Of(dataset), default, standardize: true, workspace);
            return new GramBackground(dataset, training, standardize: true, buffers);
        }

        int[] sample = [.. Enumerable.Range(0, count).Select(place => (int)((long)place * rows / count))];
        var store = new ColumnStore(dataset);
        var kernel = new RowKernel(store, sample, standardize: true, workspace);
        return new KernelBackground(store, kernel, family, default, new(sample, [], []), standardize: true, buffers);
    }
}
