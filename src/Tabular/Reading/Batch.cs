using System.Runtime.InteropServices;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>A batch of parts that a worker has parsed. It keeps the cells and their sums in temporary files between orders.</summary>
internal sealed class Batch : IDisposable
{
    /// <summary>Over all batches. Copies of a column are looked for in these.</summary>
    private const int SampledRows = 4000;

    private readonly ReadingInput _input;
    private readonly Table _table;
    private readonly PartFindings _findings;
    private (RowSelection Rows, RowLosses Losses)? _usable;
    private ByteStore? _sums;

    public Batch(ReadingInput input, int index, CancellationToken cancellation)
    {
        _input = input;
        (_table, _findings) = PartReader.Read(
            input.Batches[index].Select(version => version.Part), input.Source, input.Columns, input.Options,
            new ByteStore(memoryMegabytes: 0), cancellation);
    }

    public bool IsSummed => _sums is not null;

    public ReadingAnswer Answer(ReadingOrder order, int cores, CancellationToken cancellation)
    {
        var rows = Select(order);
        var answers = new ColumnAnswers(rows);
        switch (order.Step)
        {
            case ReadingStep.Survey:
                _table.Columns.ToList().ForEach(column => answers.ShowCells(column, _input.Described.Contains(column.Name)));
                return answers.ToAnswer() with { Findings = _findings };
            case ReadingStep.Rows:
                answers.ShowSample(SampledRows / _input.Batches.Length);
                return answers.ToAnswer() with { Losses = _usable!.Value.Losses };
            case ReadingStep.Columns:
                double[][] numbers = [.. order.Questions.Select(question =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return answers.Answer(question);
                })];
                return answers.ToAnswer() with { Numbers = numbers };
            case ReadingStep.Folds:
                return ShowFolds(rows, _table[order.FoldColumn!]);
            default:
                var observations = new BatchRows(rows, order.Design!, order.Filter!.Weights);
                var summary = new DatasetBuilder(observations, cores, cancellation) { WeightScale = 1 }.Summarise();
                return new()
                {
                    Numbers = [summary.ToNumbers(), .. order.SampledRows.Select(observations.Describe)],
                    FarValues = observations.FindFarValues(),
                };
        }
    }

    /// <summary>Once the batch <see cref="IsSummed"/>, the order needs to say only which slice.</summary>
    public byte[] Slice(ReadingOrder order, int cores, CancellationToken cancellation)
    {
        var slice = new byte[order.SliceBytes];
        (_sums ??= Sum(order, order.Sum!, cores, cancellation)).Read<byte>(order.SliceOffset, slice);
        return slice;
    }

    public void Dispose()
    {
        _table.Dispose();
        _sums?.Dispose();
    }

    private static ReadingAnswer ShowFolds(RowSelection rows, TableColumn column)
    {
        var (cells, places, distinct) = (new double[rows.Count], new int[rows.Count], new OrderedDictionary<long, double>());
        column.CodesAreText = true;
        rows.ReadLevels(column, 0, cells);
        foreach (var (row, cell) in cells.Index())
        {
            distinct.TryAdd(Cell.Key(cell), cell, out places[row]);
        }

        return new()
        {
            FoldCells = SentCells.Of([.. distinct.Values.Select(cell => (column, cell))]),
            FoldPlaces = MemoryMarshal.AsBytes(places.AsSpan()).ToArray(),
        };
    }

    private RowSelection Select(ReadingOrder order)
    {
        foreach (var column in _table.Columns)
        {
            column.CodesAreText = order.TextCodes.Contains(column.Name);
        }

        return order.Filter is not var (labels, inputs, others, weights)
            ? new RowSelection(_table, new bool[_table.RowCount])
            : (_usable ??= UsableRows.Select(_table, labels.Zip(inputs.Select(SentJson.ToExpression)), others, weights)).Rows;
    }

    private ByteStore Sum(ReadingOrder order, SumOrder sum, int cores, CancellationToken cancellation)
    {
        var observations = new BatchRows(Select(order), order.Design!, order.Filter!.Weights);
        var blocks = new Partitioner(FoldKind.Random, sum.Blocks, []);
        using var store = new ByteStore();
        new DatasetBuilder(observations, cores, cancellation) { WeightScale = sum.WeightScale }.Store(
            new Dataset(store, new DatasetHeader(DatasetStorage.Blocks, observations.RowCount, observations.Groups, blocks, sum.Means, [])),
            Array.ConvertAll(MemoryMarshal.Cast<byte, ushort>(sum.BlockOfRow).ToArray(), block => (int)block));
        return store.CopyToDisk();
    }
}
