using System.Buffers;
using VgpencrCluster.Core.Formulas;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.ModelFrames;

/// <summary>Evaluates a design on checked rows, a block at a time and on any number of threads.</summary>
internal sealed class DesignRows
{
    private const int MostBlockRows = 1024;
    private const int FewestBlockRows = 16;
    private const int ScratchCells = 1 << 20;
    private const int NotShared = -1;

    private readonly IReadOnlyList<Feature> _features;
    private readonly FeatureInput[] _inputs;
    private readonly int[][] _terms;
    private readonly int[] _widths;

    // Features that enter a product are evaluated once for each block, into scratch rows, at these offsets.
    private readonly int[] _sharedAt;
    private readonly int _sharedWidth;
    private readonly int _blockRows;

    public DesignRows(Design design, RowSelection rows)
    {
        _features = design.Features;
        _inputs = [.. _features.Select(feature => new FeatureInput(feature, rows))];
        _widths = [.. _features.Select(feature => feature.Basis.Width)];
        _terms = [.. design.Groups.SelectMany(group => group.Terms)];
        _sharedAt = [.. Enumerable.Repeat(NotShared, _features.Count)];
        foreach (var feature in _terms.Where(term => term.Length > 1).SelectMany(term => term).Distinct())
        {
            _sharedAt[feature] = _sharedWidth;
            _sharedWidth += _widths[feature];
        }

        _blockRows = Math.Clamp(ScratchCells / (_sharedWidth + 1), FewestBlockRows, MostBlockRows);
    }

    /// <summary>As <see cref="Matrices.IObservations.Fill"/>.</summary>
    public void Fill(int firstRow, int rowCount, Span<double> rows, int stride)
    {
        var most = Math.Min(_blockRows, rowCount);
        var scratch = ArrayPool<double>.Shared.Rent(most * (_sharedWidth + 1));
        for (var done = 0; done < rowCount; done += most)
        {
            var count = Math.Min(most, rowCount - done);
            FillBlock(firstRow + done, scratch.AsSpan(0, count), scratch.AsSpan(count), rows[(done * stride)..], stride);
        }

        ArrayPool<double>.Shared.Return(scratch);
    }

    private void FillBlock(int firstRow, Span<double> x, Span<double> shared, Span<double> rows, int stride)
    {
        for (var feature = 0; feature < _inputs.Length; feature++)
        {
            if (_sharedAt[feature] != NotShared)
            {
                _inputs[feature].Read(firstRow, x);
                _features[feature].Basis.Evaluate(x, shared[_sharedAt[feature]..], _sharedWidth);
            }
        }

        var column = 0;
        foreach (var term in _terms)
        {
            if (_sharedAt[term[0]] == NotShared)
            {
                _inputs[term[0]].Read(firstRow, x);
                _features[term[0]].Basis.Evaluate(x, rows[column..], stride);
                column += _widths[term[0]];
                continue;
            }

            var width = 0;
            for (var row = 0; row < x.Length; row++)
            {
                width = Multiply(term, shared.Slice(row * _sharedWidth, _sharedWidth), rows[((row * stride) + column)..]);
            }

            column += width;
        }
    }

    /// <summary>Writes one row of all products of the features' columns, and returns how many there are.</summary>
    private int Multiply(int[] term, ReadOnlySpan<double> shared, Span<double> products)
    {
        var width = 1;
        products[0] = 1;
        foreach (var feature in term)
        {
            // Backwards, because the products so far are overwritten last.
            var factors = shared.Slice(_sharedAt[feature], _widths[feature]);
            for (var column = factors.Length - 1; column >= 0; column--)
            {
                for (var earlier = 0; earlier < width; earlier++)
                {
                    products[(column * width) + earlier] = products[earlier] * factors[column];
                }
            }

            width *= factors.Length;
        }

        return width;
    }
}
