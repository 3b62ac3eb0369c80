using System.Runtime.InteropServices;
using VgpencrCluster.Core.Analyses.DataChecks;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Compiling;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Reading;

/// <summary>Orders that can all run at once. The next round depends on their answers.</summary>
/// <param name="Step">That of all its orders.</param>
/// <param name="Count">A multiple of the batches. Order i is for batch i modulo their number.</param>
/// <param name="OrderAt">Makes an order.</param>
/// <param name="Accept">Takes an order's answer, once.</param>
internal sealed record ReadingRound(ReadingStep Step, int Count, Func<int, ReadingOrder> OrderAt, Action<int, byte[]> Accept)
{
    /// <summary>Makes a much shorter order, which only the worker that answered the batch's last one can follow.</summary>
    public Func<int, ReadingOrder>? ShortOrderAt { get; init; }
}

/// <summary>The outcome of reading, ready to be sent out.</summary>
internal sealed record ReadData(Design Design, int RowsDropped, int FoldLevels, AnalysisSetup Setup);

/// <summary>
/// Turns a tall table in parts into the dataset of blocks that the same rows would give in one file, but for rounding. It sees no
/// more of the table than an excerpt. The rounds depend on the answers alone, and not on their order of arrival.
/// </summary>
internal sealed class ReadingPlan(ReadingInput input, FramePlanner planner, FrameOptions frame, AnalysisOptions options)
{
    private const long AffordableSumBytes = 1L << 30;

    private readonly Excerpt _excerpt = new(input);
    private PartFindings _findings = PartFindings.None;
    private bool _hasTooManyLevels;

    public ReadingInput Input => input;

    /// <summary>An estimate of the memory that a running order takes: a part's cells, rows of the design, and the blocks.</summary>
    public long BytesPerSlot { get; init; }

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>After the last round, either this or <see cref="Obstacle"/> is set. The caller disposes its setup.</summary>
    public ReadData? Data { get; private set; }

    /// <summary>Why one process must read the whole table instead.</summary>
    public Sentence? Obstacle { get; private set; }

    private int Batches => input.Batches.Length;

    /// <summary>Ask for the next round only when all of this one is answered. <paramref name="read"/> decodes an answer.</summary>
    public IEnumerable<ReadingRound> Rounds(Func<byte[], ReadingAnswer> read)
    {
        ReadingRound Ask(Func<int, ReadingOrder> orderFor, Action<ReadingOrder, ReadingAnswer> accept) => new(
            orderFor(0).Step, Batches, batch => orderFor(batch) with { Batch = batch }, (batch, bytes) =>
            {
                var answer = read(bytes);
                _excerpt.Add(batch, answer.Examples);
                _hasTooManyLevels |= answer.HasTooManyLevels;
                accept(orderFor(batch) with { Batch = batch }, answer);
            });

        var findings = new PartFindings[Batches];
        yield return Ask(_ => new(ReadingStep.Survey), (order, answer) => findings[order.Batch] = answer.Findings!);
        _findings = findings.Aggregate((earlier, later) => earlier.Then(later));
        _findings.Report(input.Source, input.Columns, Warnings.Add);
        if (_findings.Rows <= StorageChoice.RowsForBlocks && options.Validation?.Partition != PartitionChoice.Blocks)
        {
            Obstacle = $"the table has no more than {StorageChoice.RowsForBlocks:N0} rows";
            yield break;
        }

        var (learner, settled) = (new ExcerptLearner(input, frame, _excerpt), _hasTooManyLevels ? null : Settle());
        while (!_hasTooManyLevels && Attempt(learner, settled!) is { } asked)
        {
            yield return Ask(_ => asked, learner.Accept);
        }

        if (_hasTooManyLevels || Obstacle is not null)
        {
            Obstacle ??= ReadingChoice.TooWide;
            yield break;
        }

        var folds = new ReadingAnswer[Batches];
        if (frame.FoldColumn is var (_, name))
        {
            yield return Ask(
                _ => learner.Common with { Step = ReadingStep.Folds, FoldColumn = name }, (order, answer) => folds[order.Batch] = answer);
        }

        // Dealing takes memory for every row, and is the coordinator's peak.
        Garbage.Release();
        if (Deal(learner, folds) is not { } dealing)
        {
            Obstacle = ReadingChoice.TooWide;
            yield break;
        }

        _excerpt.Clear();
        Garbage.Release();
        var common = learner.Common with { Design = SentDesign.Of(learner.Design!, learner.Plan!.Response.Value.Input) };
        var (described, far) = (new double[Batches][][], new FarValues[]?[Batches]);
        yield return Ask(
            batch => common with { Step = ReadingStep.Means, SampledRows = dealing.SampleIn(batch) },
            (order, answer) => (described[order.Batch], far[order.Batch]) = (answer.Numbers, answer.FarValues));
        foreach (var round in Sum(learner.Design!, dealing, common, described))
        {
            yield return round;
        }

        ReportFarValues(far, Data!.Setup.Names.Column(Data.Design.Layout.Columns));
    }

    private void ReportFarValues(FarValues[]?[] batches, string response)
    {
        var whole = batches.Select(batch => batch ?? [])
            .Aggregate((earlier, later) => [.. earlier.Zip(later, (first, second) => first.Then(second))]);
        FarValues.Report(whole is [.. var terms, var last] ? [.. terms, last with { Name = response }] : [], Warnings.Add);
    }

    private FormulaPlan Settle()
    {
        using var table = _excerpt.ToTable(_findings);
        table.Columns.Zip(_findings.Columns).ToList().ForEach(pair => pair.First.CountAs(pair.Second));
        return ColumnTypes.Settle(planner.PlanOf(table), table, Warnings.Add);
    }

    private ReadingOrder? Attempt(ExcerptLearner learner, FormulaPlan settled)
    {
        try
        {
            var asked = learner.Attempt(settled, _findings);
            Warnings.AddRange(asked is null ? learner.Warnings : []);
            return asked;
        }
        catch (InputException refusal) when (refusal.Diagnostic.Code == Code.NothingToFit)
        {
            // Its message would count the excerpt's rows.
            Obstacle = "there seems to be nothing to fit";
            return null;
        }
    }

    private RowDealing? Deal(ExcerptLearner learner, ReadingAnswer[] folds)
    {
        var (design, counts) = (learner.Design!, learner.RowsInUse);
        OptionChecks.RefuseUnsupported(options, design.Layout);
        var (levels, labels) = frame.FoldColumn is var (_, name) ? LearnFolds(learner.Plan!, name, folds) : (0, []);
        var rows = new Partitioner(options.Validation?.Kind ?? FoldKind.Random, counts.Sum(), labels);
        var (settled, storage) = AnalysisSetup.Settle(options, rows, design.Layout, DesignNames.Of(design, input.Source), Warnings.Add);
        var blocks = (long)(settled.Validation?.Folds ?? 2) * Partitioner.BlocksPerFold;
        var fileBytes = input.Batches.Sum(batch => batch.Sum(version => version.Part.Bytes));
        return storage == DatasetStorage.Blocks && blocks <= ushort.MaxValue
            && Batches * BlockSums.BytesFor(blocks, design.Layout.Columns) <= Math.Max(AffordableSumBytes, fileBytes)
            ? new RowDealing(rows, counts, settled, levels)
            : null;
    }

    private (int Levels, int[] Labels) LearnFolds(FormulaPlan plan, string name, ReadingAnswer[] batches)
    {
        using var table = _excerpt.ToTable(_findings, name, batches.Select(batch => batch.FoldCells!));
        Action<Diagnostic> warn = !input.Described.Contains(name) ? Warnings.Add : _ => { };
        CodeLearner.Learn(table, LevelColumn.In(plan, frame).Where(column => column.Name == name), warn);
        var cells = new double[table.RowCount];
        new RowSelection(table, new bool[cells.Length]).ReadLevels(table[name], 0, cells);
        var (levels, labelOfCell) = ModelFrame.LearnFolds(cells, table[name], Warnings.Add);
        var (labels, row, firstCell) = (new int[batches.Sum(batch => batch.FoldPlaces.Length / sizeof(int))], 0, 0);
        foreach (var batch in batches)
        {
            foreach (var place in MemoryMarshal.Cast<byte, int>(batch.FoldPlaces))
            {
                labels[row++] = labelOfCell[firstCell + place];
            }

            firstCell += batch.FoldCells!.Numbers.Length;
        }

        return (levels.Count, labels);
    }

    private IEnumerable<ReadingRound> Sum(Design design, RowDealing dealing, ReadingOrder common, double[][][] described)
    {
        var (names, total) = (DesignNames.Of(design, input.Source), new ColumnSummary(design.Layout.Columns + 1));
        described.Select(batch => ColumnSummary.FromNumbers(batch[0])).Where(batch => batch.Weight > 0).ToList().ForEach(total.Merge);
        DatasetBuilder.RefuseExtremeScales(total.Largest, names.Column);
        var (scale, blocks) = (dealing.Rows / total.Weight, dealing.Blocks.ItemCount);
        using var sums = new BlockSums(Batches, BlockSums.BytesFor(blocks, design.Layout.Columns));
        ReadingRound Slices(int first, int count)
        {
            long Offset(int index) => (long)(first + (index / Batches)) * BlockSums.SliceBytes;
            ReadingOrder ShortOrderAt(int index) => new(ReadingStep.Sums, index % Batches)
            {
                SliceOffset = Offset(index),
                SliceBytes = (int)Math.Min(BlockSums.SliceBytes, sums.BytesEach - Offset(index)),
            };
            ReadingOrder OrderAt(int index) => ShortOrderAt(index) with
            {
                TextCodes = common.TextCodes,
                Filter = common.Filter,
                Design = common.Design,
                Sum = new(total.Means, scale, blocks, dealing.BlocksIn(index % Batches)),
            };
            return new(ReadingStep.Sums, count * Batches, OrderAt, (index, slice) => sums.Add(index % Batches, Offset(index), slice))
            {
                ShortOrderAt = first > 0 ? ShortOrderAt : null,
            };
        }

        // The first slice does a batch's work. The others would only hold up its worker's slots meanwhile.
        yield return Slices(0, 1);
        if (sums.Slices > 1)
        {
            yield return Slices(1, sums.Slices - 1);
        }

        var dataset =
            sums.ToDataset(new(DatasetStorage.Blocks, dealing.Rows, design.Layout, dealing.Blocks, total.Means, total.Variances()));
        var sample = described.SelectMany(batch => batch.Skip(1)).ToList();
        var outcomes = new Outcomes(
            [.. sample.Select(row => row[^3])], [.. sample.Select(row => row[^2] * scale)],
            design.Offsets is [] ? [] : [.. sample.Select(row => row[^1])], []);
        var setup = AnalysisSetup.Of(dataset, dealing.Options, names, Warnings.Add, () => HeldOutRows.OfSample(
            dataset, dealing.Options.Validation!, dealing.Sample, outcomes, dealing.BlocksOfSample, [.. sample.Select(row => row[..^3])]));
        Data = new ReadData(design, (int)_findings.Rows - dealing.Rows, dealing.FoldLevels, setup);
    }
}
