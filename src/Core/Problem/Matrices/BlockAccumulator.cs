using System.Collections.Concurrent;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Adds rows to the stored moments of their blocks, a block to a core.</summary>
internal sealed class BlockAccumulator(Dataset dataset, int[] blockOfRow, ParallelOptions parallel)
{
    private readonly long _offset = dataset.Store.Reserve(dataset.TotalOffset);
    private readonly bool[] _isStarted = new bool[dataset.Items.ItemCount];
    private readonly ConcurrentBag<Workspace> _idle = [];

    /// <summary>Some of a table's rows may have none in a block.</summary>
    public void Finish()
    {
        foreach (var block in Enumerable.Range(0, _isStarted.Length).Where(block => !_isStarted[block]))
        {
            dataset.Store.Write<byte>(_offset + (block * dataset.TriangleBytes), new byte[dataset.TriangleBytes]);
        }
    }

    public void Add(DenseMatrix rows, int firstRow) =>
        Parallel.ForEach(Enumerable.Range(0, rows.Rows).ToLookup(row => blockOfRow[firstRow + row]), parallel, block =>
        {
            var workspace = _idle.TryTake(out var idle) ? idle : new Workspace(CorePool.Alone);
            var offset = _offset + (block.Key * dataset.TriangleBytes);
            var moments = _isStarted[block.Key]
                ? dataset.ReadTriangle(offset, workspace.Square)
                : workspace.Square.ResizeSquare(dataset.Width).Clear();
            foreach (var members in block.Chunk(Workspace.BatchRows))
            {
                var batch = workspace.Batch.Resize(members.Length, dataset.Width);
                for (var index = 0; index < members.Length; index++)
                {
                    rows.Row(members[index]).CopyTo(batch.Row(index));
                }

                workspace.RankUpdate.Add(moments, batch);
            }

            dataset.WriteTriangle(offset, moments);
            _isStarted[block.Key] = true;
            _idle.Add(workspace);
        });
}
