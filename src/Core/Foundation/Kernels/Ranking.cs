using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Foundation.Kernels;

/// <summary>Ranks one vector after another. A radix sort by the leading bits leaves few values to compare.</summary>
internal sealed class Ranking(int count)
{
    private const int DigitBits = 11, Digits = 3, FewestForRadix = 2048;

    private readonly int[] _ranks = new int[count];
    private ulong[] _keys = new ulong[count], _spareKeys = new ulong[count];
    private int[] _order = new int[count], _spareOrder = new int[count];

    /// <summary>From 1, and the same for equal values. The array is reused.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Of(double[] values)
    {
        for (var place = 0; place < count; place++)
        {
            // Adding 0 makes −0 equal to 0. The keys then ascend as the values do.
            var bits = BitConverter.DoubleToInt64Bits(values[place] + 0.0);
            (_keys[place], _order[place]) = ((ulong)(bits ^ ((bits >> 63) | long.MinValue)), place);
        }

        var leading = count < FewestForRadix ? 0 : Digits;
        for (var digit = leading; digit > 0; digit--)
        {
            SortBy(64 - (digit * DigitBits));
        }

        var (keys, order, mask) = (_keys, _order, ~(ulong.MaxValue >> (leading * DigitBits)));
        for (int start = 0, rank = 0, end; start < count; start = end)
        {
            var isSorted = true;
            for (end = start + 1; end < count && ((keys[end] ^ keys[start]) & mask) == 0; end++)
            {
                isSorted &= keys[end] >= keys[end - 1];
            }

            if (!isSorted)
            {
                Array.Sort(keys, order, start, end - start);
            }

            for (var place = start; place < end; place++)
            {
                _ranks[order[place]] = rank += place == start || keys[place] != keys[place - 1] ? 1 : 0;
            }
        }

        return _ranks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortBy(int shift)
    {
        const int Last = (1 << DigitBits) - 1;
        Span<int> next = stackalloc int[Last + 1];
        var (keys, order, sortedKeys, sortedOrder) = (_keys, _order, _spareKeys, _spareOrder);
        foreach (var key in keys)
        {
            next[(int)(key >> shift) & Last]++;
        }

        for (int digit = 0, start = 0; digit <= Last; digit++)
        {
            (next[digit], start) = (start, start + next[digit]);
        }

        for (var place = 0; place < keys.Length; place++)
        {
            var target = next[(int)(keys[place] >> shift) & Last]++;
            (sortedKeys[target], sortedOrder[target]) = (keys[place], order[place]);
        }

        (_keys, _order, _spareKeys, _spareOrder) = (sortedKeys, sortedOrder, keys, order);
    }
}
