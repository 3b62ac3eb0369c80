using System.Runtime.CompilerServices;
using VgpencrCluster.Core.Foundation.Kernels;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>A reusable buffer for one column, dense or sparse. Work on a sparse one takes as long as it has values.</summary>
internal sealed class Column
{
    private readonly AlignedBuffer _values = new();
    private int[] _rows = [];
    private int _count;
    private bool _isSparse;

    public Span<double> Values => _values.Span[.._count];

    /// <summary>Where a sparse column's values are.</summary>
    public Span<int> Rows => _rows.AsSpan(0, _count);

    public void Resize(int count, bool isSparse)
    {
        _values.Reserve(count);
        (_count, _isSparse, _rows) = (count, isSparse, isSparse && _rows.Length < count ? new int[count] : _rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> values, ReadOnlySpan<int> rows, double[] vector)
    {
        double sum = 0;
        for (var index = 0; index < values.Length; index++)
        {
            sum += values[index] * vector[rows[index]];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(double[] vector) => _isSparse ? Dot(Values, _rows, vector) : Vectors.Dot(Values, vector);

    /// <summary>target += factor × this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double factor, double[] target)
    {
        var values = Values;
        if (!_isSparse)
        {
            Vectors.AddScaled(factor, values, target);
            return;
        }

        for (var index = 0; index < values.Length; index++)
        {
            target[_rows[index]] += factor * values[index];
        }
    }

    /// <summary>The weighted products of this column with others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Products(ReadOnlySpan<Column> others, double[] weights, Scratch scratch, Span<double> products)
    {
        var values = Values;
        var weighted = _isSparse ? scratch.Zeros : scratch.Any;
        if (_isSparse)
        {
            for (var index = 0; index < values.Length; index++)
            {
                weighted[_rows[index]] = values[index] * weights[_rows[index]];
            }
        }
        else
        {
            Vectors.Multiply(values, weights, weighted);
        }

        for (var other = 0; other < others.Length; other++)
        {
            products[other] = others[other].Dot(weighted);
        }

        foreach (var row in _isSparse ? Rows : [])
        {
            weighted[row] = 0;
        }
    }

    /// <summary>Two vectors over the rows. The first is all 0 between calls.</summary>
    internal sealed class Scratch(int rows)
    {
        public double[] Zeros { get; } = new double[rows];

        public double[] Any { get; } = new double[rows];
    }
}
