using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Tabular.Attachments;

/// <summary>A sparse matrix's entries, taken in any order and given back by column. No column has an object of its own.</summary>
internal sealed class MatrixEntries(int rows, int columns)
{
    private const int BlockBits = 12, BlockLength = 1 << BlockBits;

    private readonly List<Entry[]> _blocks = [];
    private readonly int[] _counts = new int[columns];

    /// <summary>For each column, the place of its latest entry.</summary>
    private readonly long[] _latest = new long[columns];

    private long _count;

    public int Rows => rows;

    public int Columns => columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, int column, double value)
    {
        if (_count % BlockLength == 0)
        {
            _blocks.Add(new Entry[BlockLength]);
        }

        _blocks[^1][_count % BlockLength] = new Entry(value, row, checked((uint)(_count - _latest[column])));
        (_latest[column], _counts[column]) = (_count++, _counts[column] + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseColumn Column(int column)
    {
        var (places, values, at, isAscending) = (new int[_counts[column]], new double[_counts[column]], _latest[column], true);
        for (var index = places.Length - 1; index >= 0; index--)
        {
            var entry = _blocks[(int)(at >> BlockBits)][at % BlockLength];
            (places[index], values[index], at) = (entry.Row, entry.Value, at - entry.Back);
            isAscending &= index == places.Length - 1 || places[index] < places[index + 1];
        }

        return isAscending ? new SparseColumn(places, values) : Sorted(places, values);
    }

    /// <summary>Entries at one place add up, as they do in R and SciPy.</summary>
    private static SparseColumn Sorted(int[] places, double[] entries)
    {
        var (rows, values) = (new List<int>(), new List<double>());
        foreach (var (row, value) in places.Zip(entries).OrderBy(entry => entry.First))
        {
            if (rows is [.., var last] && last == row)
            {
                values[^1] += value;
                continue;
            }

            rows.Add(row);
            values.Add(value);
        }

        return new SparseColumn([.. rows], [.. values]);
    }

    /// <summary>The entry before it in its column lies <see cref="Back"/> places earlier.</summary>
    private readonly record struct Entry(double Value, int Row, uint Back);
}
