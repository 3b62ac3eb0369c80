using System.Numerics;
using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>Who a table's rows are among so many people of a .fam.</summary>
internal sealed class PlinkRows(int[] places, int people)
{
    /// <summary>For each row; −1 where it has no id.</summary>
    public int[] Places => places;

    /// <summary>Each of the table's people once.</summary>
    public int[] Distinct { get; } = [.. places.Where(place => place >= 0).Distinct()];

    public bool AreInOrder { get; } = places.SequenceEqual(Enumerable.Range(0, people));
}

/// <summary>How often an allele occurs.</summary>
/// <param name="Frequency">Among the calls; 0 where there are none.</param>
/// <param name="Calls">The people who have one.</param>
internal sealed record AlleleCount(double Frequency, int Calls)
{
    public static AlleleCount Of(byte[] codes, int people) =>
        new(Genotypes.Mean(codes, people) / 2, people - Genotypes.Counts(codes, people)[PlinkCalls.NoCall]);
}

/// <summary>One variant, for a table's rows. Where the files lack it, its place is null and nobody has a call.</summary>
internal sealed class PlinkCalls(PlinkFiles files, int? variant, PlinkRows people) : IAttachedColumn
{
    /// <summary>The code of <see cref="Genotypes"/> for a missing call.</summary>
    public const int NoCall = 1;

    private const byte FourNoCalls = 0b01_01_01_01;

    /// <summary>Whether it counts the file's A2.</summary>
    public bool IsSwapped { get; init; }

    /// <summary>What a missing call counts as, if a model says so. Otherwise that is the mean over the table's rows.</summary>
    public double? TrainingMean { get; init; }

    public bool IsAbsent => variant is null;

    public double Missing => TrainingMean ?? 2 * InRows.Frequency;

    private int RowCount => people.Places.Length;

    private AlleleCount InRows => field ??= AlleleCount.Of(Codes(0, RowCount), RowCount);

    /// <summary>The first row from this one on that has no call, or else a row beyond the codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NextGap(byte[] codes, int row)
    {
        for (var at = row / 4; at < codes.Length; row = 4 * ++at)
        {
            if ((codes[at] & ~(codes[at] >> 1) & FourNoCalls) >> (2 * (row % 4)) is not 0 and var gaps)
            {
                return row + (BitOperations.TrailingZeroCount(gaps) / 2);
            }
        }

        return int.MaxValue;
    }

    public Variant Describe(string name) => new(name, files.Alleles[variant!.Value].Counted, files.Alleles[variant.Value].Other, Missing)
    {
        Calls = Math.Min(InRows.Calls, people.Distinct.Length),
    };

    public AlleleCount CountInTable() => people.Distinct.Length == files.People.Count
        ? CountInFile()
        : AlleleCount.Of(Genotypes.Gather(Everybody(), people.Distinct), people.Distinct.Length);

    public AlleleCount CountInFile() => AlleleCount.Of(Everybody(), files.People.Count);

    public void Read(int firstRow, Span<double> cells) => Genotypes.Unpack(Codes(firstRow, cells.Length), Missing, 0, cells);

    public CompactColumn Compact(RowSelection rows) =>
        new PackedColumn(rows.TableRows is { } used ? Genotypes.Gather(Codes(0, RowCount), used) : Codes(0, RowCount), Missing);

    public byte[] Codes(int firstRow, int count) =>
        people.AreInOrder && count == RowCount ? Everybody() : Genotypes.Gather(Everybody(), people.Places.AsSpan(firstRow, count));

    private byte[] Everybody()
    {
        byte[] codes = variant is { } place ? files.Read(place) : [.. Enumerable.Repeat(FourNoCalls, Genotypes.Bytes(files.People.Count))];
        Genotypes.Flip(IsSwapped ? codes : []);
        return codes;
    }
}
