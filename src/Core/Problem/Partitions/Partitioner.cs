using System.Numerics;
using VgpencrCluster.Core.Foundation.Randomness;

namespace VgpencrCluster.Core.Problem.Partitions;

/// <summary>Deals items, which are rows or blocks of rows, into folds. A partition depends on (seed, repeat) alone.</summary>
internal sealed class Partitioner(FoldKind kind, int itemCount, int[] labels)
{
    /// <summary>Each fold is made of this many blocks.</summary>
    public const int BlocksPerFold = 10;

    // Keys of the random streams. Changing one changes users' results.
    private const int OuterStream = 1;
    private const int InnerStream = 2;
    private const int BlockStream = 3;

    private Dealt? _dealt;

    public FoldKind Kind => kind;

    public int ItemCount => itemCount;

    public int[] Labels => labels;

    /// <summary>Whether whole labels are dealt.</summary>
    public bool KeepsTogether => kind is FoldKind.Grouped or FoldKind.Sets;

    /// <summary>The number of pieces that a partition can tell apart.</summary>
    public int IndependentItems => KeepsTogether ? labels.Max() + 1 : itemCount;

    public SplitItems Divide(Split split)
    {
        int[] all = [.. Enumerable.Range(0, itemCount)];
        if (split.IsAllRows)
        {
            return new SplitItems(all, [], []);
        }

        if (split.InBlocks)
        {
            var (trainingBlocks, scoredBlocks, unusedBlocks) = DivideBlocks(split);
            return new SplitItems(RowsOf(split, trainingBlocks), RowsOf(split, scoredBlocks), RowsOf(split, unusedBlocks));
        }

        var outer = kind == FoldKind.Given ? labels : Deal(all, split.Folds, new SeededRandom(split.Seed, OuterStream, split.Repeat));
        var (training, heldOut) = Separate(all, outer, split.Fold - 1);
        if (split.InnerFold == 0)
        {
            return new SplitItems(training, heldOut, []);
        }

        var inner = Deal(training, split.InnerFolds, new SeededRandom(split.Seed, InnerStream, split.Repeat, split.Fold));
        var (innerTraining, scored) = Separate(training, inner, split.InnerFold - 1);
        return new SplitItems(innerTraining, scored, heldOut);
    }

    /// <summary>The blocks of a split, for a partitioner of rows.</summary>
    public SplitItems DivideBlocks(Split split) => BlocksOf(split).Blocks.Divide(split with { InBlocks = false });

    /// <summary>The rows of some of those blocks, in ascending order.</summary>
    public int[] RowsOf(Split split, int[] blocks)
    {
        var (dealt, rows) = (BlocksOf(split), new List<int>());
        var isWanted = new bool[dealt.Blocks.ItemCount];
        Array.ForEach(blocks, block => isWanted[block] = true);
        for (var row = 0; row < itemCount; row++)
        {
            if (isWanted[dealt.BlockOfRow[row]])
            {
                rows.Add(row);
            }
        }

        return [.. rows];
    }

    /// <summary>Deals the rows into blocks, once for all repeats, and returns the partitioner of those blocks.</summary>
    public (int[] BlockOfRow, Partitioner Blocks) DealIntoBlocks(int folds, long seed) =>
        DealIntoBlocks<int>(folds, seed, [.. Enumerable.Range(0, itemCount)]);

    /// <summary>The same in less memory. <paramref name="rows"/> counts from 0, and is left in any order.</summary>
    public (TBlock[] BlockOfRow, Partitioner Blocks) DealIntoBlocks<TBlock>(int folds, long seed, int[] rows)
        where TBlock : IBinaryInteger<TBlock>
    {
        var random = new SeededRandom(seed, BlockStream);
        if (kind != FoldKind.Given)
        {
            var count = (int)Math.Min((long)folds * BlocksPerFold, IndependentItems);
            var blocks = kind == FoldKind.Random
                ? DealEvenly<TBlock>(rows, itemCount, count, random)
                : Array.ConvertAll(Deal(rows, count, random), TBlock.CreateChecked);
            return (blocks, new Partitioner(FoldKind.Random, count, []));
        }

        // A given fold is cut into blocks too, so that inner folds have something to deal.
        var (blockOfRow, foldOfBlock) = (new TBlock[itemCount], new List<int>());
        random.Shuffle(rows.AsSpan());
        foreach (var fold in rows.GroupBy(row => labels[row]).OrderBy(fold => fold.Key))
        {
            foreach (var (position, row) in fold.Index())
            {
                blockOfRow[row] = TBlock.CreateChecked(foldOfBlock.Count + (position % BlocksPerFold));
            }

            foldOfBlock.AddRange(Enumerable.Repeat(fold.Key, Math.Min(BlocksPerFold, fold.Count())));
        }

        return (blockOfRow, new Partitioner(FoldKind.Given, foldOfBlock.Count, [.. foldOfBlock]));
    }

    private static (int[] Others, int[] InFold) Separate(int[] items, int[] foldOfItem, int fold) =>
        (Array.FindAll(items, item => foldOfItem[item] != fold), Array.FindAll(items, item => foldOfItem[item] == fold));

    private static TFold[] DealEvenly<TFold>(int[] items, int range, int folds, SeededRandom random)
        where TFold : IBinaryInteger<TFold>
    {
        random.Shuffle(items.AsSpan());
        var foldOfItem = new TFold[range];
        for (var position = 0; position < items.Length; position++)
        {
            foldOfItem[items[position]] = TFold.CreateChecked(position % folds);
        }

        return foldOfItem;
    }

    /// <summary>Every unit of a job asks for the same blocks, so the last are remembered.</summary>
    private Dealt BlocksOf(Split split)
    {
        if (_dealt is { } dealt && (dealt.Folds, dealt.Seed) == (split.Folds, split.Seed))
        {
            return dealt;
        }

        var (blockOfRow, blocks) = DealIntoBlocks(split.Folds, split.Seed);
        return _dealt = new(split.Folds, split.Seed, blockOfRow, kind == FoldKind.Stratified ? Stratify(blockOfRow, blocks) : blocks);
    }

    /// <summary>Blocks differ by a row of the rarest stratum, and in a fold of ten random blocks those differences would add up.</summary>
    private Partitioner Stratify(int[] blockOfRow, Partitioner blocks)
    {
        var rarest = labels.CountBy(label => label).MinBy(stratum => (stratum.Value, stratum.Key)).Key;
        var counts = new int[blocks.ItemCount];
        for (var row = 0; row < itemCount; row++)
        {
            counts[blockOfRow[row]] += labels[row] == rarest ? 1 : 0;
        }

        return new(FoldKind.Stratified, counts.Length, counts);
    }

    /// <summary>The fold of each of <paramref name="items"/>, from 0, indexed by item.</summary>
    private int[] Deal(int[] items, int folds, SeededRandom random)
    {
        switch (kind)
        {
            case FoldKind.Grouped or FoldKind.Sets:
                var foldOfLabel =
                    DealEvenly<int>([.. items.Select(item => labels[item]).Distinct().Order()], IndependentItems, folds, random);
                return Array.ConvertAll(labels, label => foldOfLabel[label]);
            case FoldKind.Stratified:
                return DealByStratum([.. items], folds, random);
            default:
                return DealEvenly<int>([.. items], itemCount, folds, random);
        }
    }

    private int[] DealByStratum(int[] items, int folds, SeededRandom random)
    {
        random.Shuffle(items.AsSpan());
        var sorted = items.OrderBy(item => labels[item]).ToArray();
        int[] turns = [.. Enumerable.Range(0, folds)];
        var foldOfItem = new int[itemCount];
        for (var position = 0; position < sorted.Length; position++)
        {
            // Within a stratum the turns stay fixed, so its folds differ by one item at most. Between strata they
            // change, or a column of distinct values would give every repeat the same partition.
            if (position % folds == 0 && (position == 0 || labels[sorted[position]] != labels[sorted[position - 1]]))
            {
                random.Shuffle(turns.AsSpan());
            }

            foldOfItem[sorted[position]] = turns[position % folds];
        }

        return foldOfItem;
    }

    private sealed record Dealt(int Folds, long Seed, int[] BlockOfRow, Partitioner Blocks);
}
