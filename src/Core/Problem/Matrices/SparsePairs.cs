using System.Runtime.CompilerServices;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>The weighted products of sparse columns with each other, at a cost of one step for each pair of values in a row.</summary>
internal sealed class SparsePairs
{
    private readonly Column[] _columns;
    private readonly double[] _weights;

    /// <summary>For each row, the range of its entries that belong to the columns still to come.</summary>
    private readonly int[] _starts, _ends;

    private readonly (int Column, double Weighted)[] _entries;
    private int _done;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparsePairs(Column[] columns, double[] weights)
    {
        (_columns, _weights, _starts) = (columns, weights, new int[weights.Length + 1]);
        foreach (var column in columns)
        {
            foreach (var row in column.Rows)
            {
                _starts[row + 1] += weights[row] == 0 ? 0 : 1;
            }
        }

        for (var row = 0; row < weights.Length; row++)
        {
            _starts[row + 1] += _starts[row];
        }

        (_entries, _ends) = (new (int, double)[_starts[^1]], _starts[..^1]);
        for (var column = 0; column < columns.Length; column++)
        {
            var rows = columns[column].Rows;
            var values = columns[column].Values;
            for (var entry = 0; entry < rows.Length; entry++)
            {
                if (weights[rows[entry]] is not 0 and var weight)
                {
                    _entries[_ends[rows[entry]]++] = (column, values[entry] * weight);
                }
            }
        }
    }

    /// <summary>The products of the next column with itself and each later one, by their places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(double[] products)
    {
        products.AsSpan(_done).Clear();
        var rows = _columns[_done].Rows;
        var values = _columns[_done++].Values;
        for (var entry = 0; entry < rows.Length; entry++)
        {
            if (_weights[rows[entry]] != 0)
            {
                foreach (var (other, weighted) in _entries.AsSpan(_starts[rows[entry]]++.._ends[rows[entry]]))
                {
                    products[other] += values[entry] * weighted;
                }
            }
        }
    }
}
