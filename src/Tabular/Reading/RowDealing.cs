using System.Runtime.InteropServices;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Deals the rows of all batches into blocks, and picks the sample for held-out predictions, just as for one file.</summary>
internal sealed class RowDealing
{
    private readonly int[] _starts;
    private readonly ushort[] _blockOfRow;

    /// <param name="rows">Of all batches.</param>
    /// <param name="counts">The rows of each.</param>
    /// <param name="options">Settled.</param>
    /// <param name="foldLevels">The levels of the column that steers the folds.</param>
    public RowDealing(Partitioner rows, int[] counts, AnalysisOptions options, int foldLevels)
    {
        (Options, FoldLevels, _starts) = (options, foldLevels, [0, .. counts.Select((_, batch) => counts[..(batch + 1)].Sum())]);
        int[] numbers = [.. Enumerable.Range(0, _starts[^1])];
        (_blockOfRow, Blocks) = rows.DealIntoBlocks<ushort>(options.Validation?.Folds ?? 2, options.Validation?.Seed ?? 0, numbers);

        // The array is used again, as it is the largest that the coordinator has.
        for (var row = 0; row < numbers.Length; row++)
        {
            numbers[row] = row;
        }

        Sample = options.PredictsHeldOut ? HeldOutRows.Sample(numbers, options.Validation!.Seed) : [];
    }

    public AnalysisOptions Options { get; }

    public int FoldLevels { get; }

    public int Rows => _blockOfRow.Length;

    public Partitioner Blocks { get; }

    public int[] Sample { get; }

    public int[] BlocksOfSample => Array.ConvertAll(Sample, row => (int)_blockOfRow[row]);

    public int[] SampleIn(int batch) =>
        [.. Sample.Where(row => row >= _starts[batch] && row < _starts[batch + 1]).Select(row => row - _starts[batch])];

    public byte[] BlocksIn(int batch) => MemoryMarshal.AsBytes(_blockOfRow.AsSpan(_starts[batch].._starts[batch + 1])).ToArray();
}
