using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Tests.Partitions;

public sealed class PartitionerTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 15)];

    /// <summary>The expected values come from the published algorithms, written separately in Python.</summary>
    [Fact]
    public void The_generator_and_the_partition_of_a_seed_never_change()
    {
        var random = new SeededRandom();

        Assert.Equal([0x99EC5F36CB75F2B4, 0xBF6E1F784956452A, 0x1A5F849D4933E6E0],
            new[] { random.NextBits(), random.NextBits(), random.NextBits() });
        Assert.Equal([[2, 6, 7, 11], [0, 8, 9, 10], [1, 3, 4, 5]], Folds(new Partitioner(FoldKind.Random, 12, []), seed: 1, folds: 3));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_folds_cover_every_row_once_and_differ_by_one_row_at_most(int seed)
    {
        var (rows, count) = (30 + (seed * 7), 2 + seed);
        var partitioner = new Partitioner(FoldKind.Random, rows, []);

        var folds = Folds(partitioner, seed, count);

        Assert.Equal(Enumerable.Range(0, rows), folds.SelectMany(fold => fold).Order());
        Assert.All(folds, fold => Assert.InRange(fold.Length, rows / count, (rows + count - 1) / count));
        Assert.NotEqual(folds, Folds(partitioner, seed, count, repeat: 2));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Stratified_folds_share_each_stratum_evenly(int seed)
    {
        var random = new SeededRandom(seed);
        int[] labels = [.. Enumerable.Range(0, 90).Select(_ => random.NextIndex(1 + random.NextIndex(12)))];

        var folds = Folds(new Partitioner(FoldKind.Stratified, 90, labels), seed, folds: 5);

        Assert.All(folds, fold => Assert.Equal(18, fold.Length));
        Assert.All(labels.CountBy(label => label), stratum => Assert.All(folds, fold =>
            Assert.InRange(fold.Count(row => labels[row] == stratum.Key), stratum.Value / 5, (stratum.Value + 4) / 5)));
    }

    [Fact]
    public void Stratifying_on_distinct_values_spreads_them_and_still_varies_between_repeats()
    {
        var partitioner = new Partitioner(FoldKind.Stratified, 40, [.. Enumerable.Range(0, 40)]);
        int[] WithFirstRow(int repeat) => Folds(partitioner, seed: 1, folds: 4, repeat).Single(fold => fold[0] == 0);

        Assert.Equal(Enumerable.Range(0, 10), WithFirstRow(1).Select(row => row / 4));
        Assert.NotEqual(WithFirstRow(1), WithFirstRow(2));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Grouped_rows_stay_together_in_outer_folds_inner_folds_and_blocks(int seed)
    {
        int[] subjects = [.. Enumerable.Range(0, 400).Select(row => row * 7 % 61)];
        var partitioner = new Partitioner(FoldKind.Grouped, 400, subjects);

        var (training, scored, unused) = partitioner.Divide(new Split(seed, Folds: 4, InnerFolds: 3, Repeat: 2, Fold: 3, InnerFold: 1));
        var (blockOfRow, blocks) = partitioner.DealIntoBlocks(folds: 4, seed);

        Assert.Equal(Enumerable.Range(0, 400), training.Concat(scored).Concat(unused).Order());
        Assert.Equal(Folds(partitioner, seed, folds: 4, repeat: 2)[2], unused);
        Assert.Equal(61, new[] { training, scored, unused }.Sum(part => part.Select(row => subjects[row]).Distinct().Count()));
        Assert.Equal(61, subjects.Zip(blockOfRow).Distinct().Count());
        Assert.Equal((40, 40), (blocks.ItemCount, blockOfRow.Distinct().Count()));
    }

    private static int[][] Folds(Partitioner partitioner, int seed, int folds, int repeat = 1) =>
        [.. Enumerable.Range(1, folds).Select(fold => partitioner.Divide(new Split(seed, folds, 0, repeat, fold, 0)).Scored)];
}
