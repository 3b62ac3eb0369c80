using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>Writes what <see cref="ColumnStore"/> reads, a group at a time. A column that is mostly 0 is stored as sparse.</summary>
internal sealed class ColumnWriter(IObservations observations, double[] weights, ByteStore store)
{
    /// <summary>A group of more values than this is made a few rows at a time, and gathered as sparse columns.</summary>
    private const int MostGroupValues = 4 << 20;

    private readonly int _rows = observations.RowCount;
    private readonly double _n = weights.Sum();
    private readonly List<ColumnEntry> _directory = new(observations.Groups.Columns + 2);
    private readonly double[] _values = new double[observations.RowCount];
    private readonly double[] _weighted = new double[observations.RowCount];
    private double[] _block = [];

    /// <summary>Of each column and then the response.</summary>
    public List<(double Mean, double Variance, double Largest)> Summaries { get; } = new(observations.Groups.Columns + 1);

    public void Write(double[] response, CancellationToken cancellation)
    {
        var groups = observations.Groups;
        store.Reserve((groups.Columns + 2L) * Unsafe.SizeOf<ColumnEntry>());
        for (var group = 0; group < groups.Count; group++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (observations.Compact(group) is { } compact)
            {
                Array.ForEach(compact, Write);
            }
            else if ((long)groups.Size(group) * _rows > MostGroupValues && groups.Size(group) > 16)
            {
                Array.ForEach(Gather(group, cancellation), Write);
            }
            else
            {
                WriteSmall(group, groups.Size(group));
            }
        }

        response.CopyTo(_values, 0);
        WriteDense();
        _directory.Add(new ColumnEntry(store.Append<double>(weights), ColumnKind.Dense, _rows));
        store.Write<ColumnEntry>(0, CollectionsMarshal.AsSpan(_directory));
    }

    /// <summary>Sparse columns are centred by subtraction, which costs no digits while three rows in four are 0.</summary>
    private bool IsSparse(int nonZero) => 4L * nonZero <= _rows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteSmall(int group, int size)
    {
        _block = _block.Length < (long)size * _rows ? new double[(long)size * _rows] : _block;
        observations.FillGroup(group, 0, _rows, _block, size);
        for (var column = 0; column < size; column++)
        {
            for (var row = 0; row < _values.Length; row++)
            {
                _values[row] = _block[(row * size) + column];
            }

            if (IsSparse(_rows - _values.AsSpan().Count(0)))
            {
                int[] rows = [.. Enumerable.Range(0, _rows).Where(row => _values[row] != 0)];
                Write(new SparseColumn(rows, Array.ConvertAll(rows, row => _values[row])));
            }
            else
            {
                WriteDense();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseColumn[] Gather(int group, CancellationToken cancellation)
    {
        var size = observations.Groups.Size(group);
        var (step, found) = (Math.Max(1, (1 << 17) / size), new (List<int> Rows, List<double> Values)[size]);
        var block = new double[step * size];
        foreach (ref var column in found.AsSpan())
        {
            column = ([], []);
        }

        for (var first = 0; first < _rows; first += step)
        {
            cancellation.ThrowIfCancellationRequested();
            var cells = block.AsSpan(0, Math.Min(step, _rows - first) * size);
            observations.FillGroup(group, first, cells.Length / size, cells, size);
            for (var cell = 0; cells[cell..].IndexOfAnyExcept(0) is var skip and >= 0; cell++)
            {
                var (row, column) = Math.DivRem(cell += skip, size);
                found[column].Rows.Add(first + row);
                found[column].Values.Add(cells[cell]);
            }
        }

        return Array.ConvertAll(found, column => new SparseColumn([.. column.Rows], [.. column.Values]));
    }

    private void Write(CompactColumn column)
    {
        switch (column)
        {
            case PackedColumn(var codes, var missing):
                Genotypes.Unpack(codes, missing, 0, _values);
                Centre(largest: 2);
                _directory.Add(new ColumnEntry(store.Append<byte>(codes), ColumnKind.Packed, _rows, missing));
                break;
            case SparseColumn(var rows, var values) when IsSparse(rows.Length):
                SummariseSparse(rows, values);
                _directory.Add(new ColumnEntry(store.Append<double>(values), ColumnKind.Sparse, rows.Length));
                store.Append<int>(rows);
                break;
            case SparseColumn(var rows, var values):
                Array.Clear(_values);
                foreach (var (row, value) in rows.Zip(values))
                {
                    _values[row] = value;
                }

                WriteDense();
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SummariseSparse(int[] rows, double[] values)
    {
        double sum = 0, weight = 0, squares = 0;
        for (var index = 0; index < rows.Length; index++)
        {
            (sum, weight) = (sum + (weights[rows[index]] * values[index]), weight + weights[rows[index]]);
        }

        var mean = sum / _n;
        for (var index = 0; index < rows.Length; index++)
        {
            squares += weights[rows[index]] * (values[index] - mean) * (values[index] - mean);
        }

        Summaries.Add((mean, (squares + ((_n - weight) * mean * mean)) / _n, Largest(values)));
    }

    private void WriteDense()
    {
        Centre(Largest(_values));
        _directory.Add(new ColumnEntry(store.Append<double>(_values), ColumnKind.Dense, _rows));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Largest(double[] values)
    {
        double largest = 0;
        foreach (var value in values)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>Takes deviations from the first row first, so that a constant column comes out exactly constant.</summary>
    private void Centre(double largest)
    {
        var origin = _values[0];
        Vectors.Shift(_values, -origin);
        var offset = Vectors.Dot(_values, weights) / _n;
        Vectors.Shift(_values, -offset);
        Vectors.Multiply(_values, weights, _weighted);
        Summaries.Add((origin + offset, ColumnSummary.BeyondRounding(Vectors.Dot(_weighted, _values) / _n, origin + offset), largest));
    }
}
