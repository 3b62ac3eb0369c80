using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>
/// PLINK's calls, four to a byte from the low bits up: 0 for two copies of A1, 1 for missing, 2 for one copy, 3 for none.
/// </summary>
internal static class Genotypes
{
    public static int Bytes(int rows) => (rows + 3) / 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Code(ReadOnlySpan<byte> codes, int row) => (codes[row >> 2] >> (2 * (row & 3))) & 3;

    /// <summary>The calls of these rows. A negative row gets a missing call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] Gather(ReadOnlySpan<byte> codes, ReadOnlySpan<int> rows)
    {
        var gathered = new byte[Bytes(rows.Length)];
        for (int row = 0, four = 0; row < rows.Length; row++)
        {
            four = ((row & 3) == 0 ? 0 : four) | ((rows[row] < 0 ? 1 : Code(codes, rows[row])) << (2 * (row & 3)));
            gathered[row >> 2] = (byte)four;
        }

        return gathered;
    }

    /// <summary>Counts the other allele: 0 and 3 change places.</summary>
    public static void Flip(Span<byte> codes)
    {
        foreach (ref var four in codes)
        {
            four ^= (byte)(3 * (~(four ^ (four >> 1)) & 0x55));
        }
    }

    /// <summary>How many rows have each code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Counts(ReadOnlySpan<byte> codes, int rows)
    {
        const ulong LowBits = 0x5555_5555_5555_5555;
        var counts = new int[4];
        var words = MemoryMarshal.Cast<byte, ulong>(codes[..(rows / 4)]);
        foreach (var word in words)
        {
            var (low, high) = (word & LowBits, (word >> 1) & LowBits);
            counts[1] += BitOperations.PopCount(low & ~high);
            counts[2] += BitOperations.PopCount(high & ~low);
            counts[3] += BitOperations.PopCount(low & high);
        }

        for (var row = 32 * words.Length; row < rows; row++)
        {
            counts[Code(codes, row)]++;
        }

        counts[0] = rows - counts[1] - counts[2] - counts[3];
        return counts;
    }

    /// <summary>Of the calls that are not missing; 0 where all are.</summary>
    public static double Mean(ReadOnlySpan<byte> codes, int rows)
    {
        var counts = Counts(codes, rows);
        return ((2.0 * counts[0]) + counts[2]) / Math.Max(1, rows - counts[1]);
    }

    /// <summary>The counts of A1, less <paramref name="shift"/>, for as many rows as <paramref name="values"/> holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Unpack(ReadOnlySpan<byte> codes, double missing, double shift, Span<double> values)
    {
        ReadOnlySpan<double> levels = [2 - shift, missing - shift, 1 - shift, -shift];
        Span<Vector128<double>> pairs = stackalloc Vector128<double>[16];
        for (var code = 0; code < pairs.Length; code++)
        {
            pairs[code] = Vector128.Create(levels[code & 3], levels[code >> 2]);
        }

        var whole = codes[..(values.Length / 4)];
        ref var target = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<double, Vector128<double>>(values));
        foreach (var four in whole)
        {
            target = pairs[four & 15];
            Unsafe.Add(ref target, 1) = pairs[four >> 4];
            target = ref Unsafe.Add(ref target, 2);
        }

        for (var row = 4 * whole.Length; row < values.Length; row++)
        {
            values[row] = levels[Code(codes, row)];
        }
    }
}
